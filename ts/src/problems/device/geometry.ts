/** The rectangles of a device. They must tile it, and leave electrons a way from contact to contact. */
import { invalid } from "../../errors.js";
import type { Rectangle, Span } from "./profiles.js";
import type { DeviceProblem } from "./schema.js";

const AXES = ["x", "z"] as const;
const SIDES = ["left", "right"] as const;
/** Positions closer than this share of the device are one. */
const SNAP = 1e-9;

export interface Placed {
  /** Its path in the problem. */
  field: string;
  /** The same with its name, if it has one. */
  label: string;
  extent: Rectangle;
}

type Shape = { x: number | readonly number[]; z: number | readonly number[]; name?: string };

const number = (value: number): number => Number(value.toPrecision(10));
const where = (extent: Rectangle): string =>
  extent
    .map(([from, to], axis) => `${AXES[axis]} = ${number(from)}${to > from ? ` to ${number(to)}` : ""}`)
    .join(", ");

function place(shapes: readonly Shape[] = [], list: string): Placed[] {
  return shapes.map((shape, index) => {
    const field = `${list}[${index}]`;
    const extent = AXES.map((axis): Span => {
      const given = shape[axis];
      if (typeof given === "number") return [given, given];
      if (given[1] > given[0] || (given[1] === given[0] && list === "gates")) return [given[0], given[1]];
      throw invalid(
        `${field}.${axis}`,
        `runs from ${given[0]} to ${given[1]}; give [from, to] with the lower position first`,
      );
    }) as Rectangle;
    return { field, label: shape.name ? `${field} (${JSON.stringify(shape.name)})` : field, extent };
  });
}

/** The ends are reversed along an axis on which the two lie apart. */
function common(a: Rectangle, b: Rectangle): Rectangle {
  return [0, 1].map((axis) => [
    Math.max(a[axis][0], b[axis][0]),
    Math.min(a[axis][1], b[axis][1]),
  ]) as Rectangle;
}

const hasArea = (extent: Rectangle): boolean => extent.every(([from, to]) => to > from);
const meets = (extent: Rectangle): boolean => extent.every(([from, to]) => to >= from);
const hasLength = (extent: Rectangle): boolean => meets(extent) && extent.some(([from, to]) => to > from);
const holds = ({ extent }: Placed, point: number[]): boolean =>
  extent.every(([from, to], axis) => from < point[axis] && point[axis] < to);
const middles = (joints: number[]): number[] => joints.slice(1).map((to, i) => (joints[i] + to) / 2);

export class Geometry {
  readonly regions: Placed[];
  readonly insulators: Placed[];
  /** Cut off at the sides of the device. */
  readonly gates: Placed[];
  readonly box: Rectangle;
  /** Along each axis, rising. */
  readonly joints: [number[], number[]] = [[], []];

  constructor(problem: DeviceProblem) {
    [this.regions, this.insulators, this.gates] = (["regions", "insulators", "gates"] as const).map((list) =>
      place(problem[list], list),
    );
    const parts = [...this.regions, ...this.insulators];
    this.box = [0, 1].map((axis) => [
      Math.min(...parts.map(({ extent }) => extent[axis][0])),
      Math.max(...parts.map(({ extent }) => extent[axis][1])),
    ]) as Rectangle;
    for (const axis of [0, 1]) this.joints[axis].push(...this.box[axis]);
    for (const part of parts) {
      this.#snap(part);
      if (!hasArea(part.extent))
        throw invalid(part.field, "is lost in rounding beside the other parts; remove it");
    }
    for (const gate of this.gates) this.#attach(gate);
    this.#checkOverlaps(parts);
    this.#checkCover([...parts, ...this.gates]);
    this.#checkPath();
  }

  /** The joint at a position within the device, which is made if there is none. */
  joint(axis: number, position: number): number {
    const [joints, [from, to]] = [this.joints[axis], this.box[axis]];
    const known = joints.find((joint) => Math.abs(joint - position) <= SNAP * (to - from));
    if (known !== undefined || position < from || position > to) return known ?? position;
    joints.splice(
      joints.findIndex((joint) => joint > position),
      0,
      position,
    );
    return position;
  }

  #snap(part: Placed): void {
    part.extent = part.extent.map((span, axis) => span.map((end) => this.joint(axis, end))) as Rectangle;
  }

  #attach(gate: Placed): void {
    this.#snap(gate);
    const given = gate.extent;
    gate.extent = common(given, this.box);
    if (!hasLength(gate.extent))
      throw invalid(
        gate.field,
        `${gate.label}, at ${where(given)}, touches nothing along a line; the device spans ${where(this.box)}, so move the gate onto a side or inside`,
      );
  }

  #checkOverlaps(parts: Placed[]): void {
    const all = [...parts, ...this.gates];
    for (const [i, part] of all.entries()) {
      const other = all.slice(0, i).find(({ extent }) => hasArea(common(extent, part.extent)));
      if (other)
        throw invalid(
          part.field,
          `${part.label} overlaps ${other.label} at ${where(common(other.extent, part.extent))}; parts must meet only at their sides, so split one around the other`,
        );
    }
  }

  #checkCover(all: Placed[]): void {
    const [along, across] = this.joints;
    for (const [i, x] of middles(along).entries()) {
      const column = all.filter(({ extent: [[from, to]] }) => from < x && x < to);
      const j = middles(across).findIndex((z) => !column.some((part) => holds(part, [x, z])));
      if (j < 0) continue;
      const gap: Rectangle = [
        [along[i], along[i + 1]],
        [across[j], across[j + 1]],
      ];
      const beside = all.find(({ extent }) => hasLength(common(extent, gap)));
      throw invalid(
        "regions",
        `nothing covers ${where(gap)}${beside ? `, beside ${beside.label}` : ""}; the parts must fill a rectangle, so add a region or an insulator there`,
      );
    }
  }

  /** The regions on the left or the right side, from the bottom up. */
  contact(side: number): Placed[] {
    return this.regions
      .filter(({ extent }) => extent[0][side] === this.box[0][side])
      .sort((a, b) => a.extent[1][0] - b.extent[1][0]);
  }

  #checkPath(): void {
    const blockers = [...this.insulators, ...this.gates.filter(({ extent }) => hasArea(extent))];
    const at = (x: number): Placed[] => blockers.filter(({ extent: [[from, to]] }) => from <= x && x <= to);
    for (const side of [0, 1].filter((side) => this.contact(side).length === 0)) {
      const [x, [first]] = [this.box[0][side], at(this.box[0][side])];
      throw invalid(
        first.field,
        `the ${SIDES[side]} contact has no semiconductor, since ${first.label} covers its edge at x = ${x}; extend a region to that edge`,
      );
    }
    for (const x of this.joints[0]) {
      const walls = at(x);
      if (
        middles(this.joints[1]).every((z) => walls.some(({ extent: [, [from, to]] }) => from < z && z < to))
      )
        throw invalid(
          walls[0].field,
          `no semiconductor passes x = ${x}, where ${walls
            .slice(0, 3)
            .map(({ label }) => label)
            .join(" and ")} cut the device in two; for tunnelling, make it a region with a high bandEdge`,
        );
    }
  }

  /** Refuses gates that touch, unless `alike` holds for them. */
  checkShorts(alike: (first: number, second: number) => boolean): void {
    for (const [i, gate] of this.gates.entries()) {
      const other = this.gates
        .slice(0, i)
        .find(({ extent }, j) => meets(common(extent, gate.extent)) && !alike(i, j));
      if (other)
        throw invalid(
          gate.field,
          `${gate.label} touches ${other.label}, which is at another potential; leave a gap between them`,
        );
    }
  }
}
