/** Places the labels of a scatter plot so that they cover neither each other nor a point. In pixels. */

export interface Point {
  x: number;
  y: number;
}

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** A label's centre, and the point of its edge that is nearest to what it names. */
export interface Placement {
  center: Point;
  anchor: Point;
  /** The part of the label that is at the anchor. */
  align: "start" | "middle" | "end";
}

export const LABEL_SIZE = 11;
const CHARACTER_WIDTH = 0.56 * LABEL_SIZE;
const DOT_RADIUS = 5;
const DIRECTIONS = 24;
const GAPS = [7, 12, 18, 26, 36, 48, 62, 80, 100, 125, 155, 190];
/** What each fault costs, in pixels of distance from the point. */
const PENALTY = { covers: 1e4, crossesLabel: 90, crossesDot: 25, crossesLeader: 20 };
const PASSES = 6;

interface Candidate extends Placement {
  point: Point;
  box: Box;
  /** The part of its cost that no other label changes. */
  cost: number;
}

function around({ x, y }: Point, halfWidth: number, halfHeight: number): Box {
  return { left: x - halfWidth, right: x + halfWidth, top: y - halfHeight, bottom: y + halfHeight };
}

export function labelBox(center: Point, label: string): Box {
  return around(center, (label.length * CHARACTER_WIDTH) / 2 + 2, LABEL_SIZE / 2 + 1);
}

export function overlap(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

type Leader = Pick<Candidate, "point" | "anchor">;

/** Its sign is the side of the leader's line that a point is on. */
function side({ point, anchor }: Leader, x: number, y: number): number {
  return (anchor.x - point.x) * (y - point.y) - (anchor.y - point.y) * (x - point.x);
}

function crosses(leader: Leader, box: Box): boolean {
  const { point: a, anchor: b } = leader;
  const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  if (!overlap(around(middle, Math.abs(a.x - b.x) / 2, Math.abs(a.y - b.y) / 2), box)) return false;
  const sides = [box.left, box.right].flatMap((x) => [side(leader, x, box.top), side(leader, x, box.bottom)]);
  return Math.min(...sides) < 0 && Math.max(...sides) > 0;
}

function meet(first: Leader, second: Leader): boolean {
  const parts = (line: Leader, { point, anchor }: Leader): boolean =>
    side(line, point.x, point.y) * side(line, anchor.x, anchor.y) < 0;
  return parts(first, second) && parts(second, first);
}

/** The places around a point, cheapest first. */
function candidates(point: Point, label: string, others: Box[], frame: Box): Candidate[] {
  const { right: halfWidth, bottom: halfHeight } = labelBox({ x: 0, y: 0 }, label);
  const at = (gap: number, angle: number): Candidate => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const anchor = { x: point.x + gap * cos, y: point.y + gap * sin };
    const sideways = Math.abs(cos) < 0.2 ? 0 : Math.sign(cos);
    const align = (["end", "middle", "start"] as const)[sideways + 1];
    const center = { x: anchor.x + sideways * halfWidth, y: anchor.y + sin * halfHeight };
    const box = labelBox(center, label);
    const outside =
      box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom;
    const cost =
      gap +
      3 * Math.abs(sin) +
      PENALTY.covers * (Number(outside) + others.filter((dot) => overlap(dot, box)).length) +
      PENALTY.crossesDot * others.filter((dot) => crosses({ point, anchor }, dot)).length;
    return { point, anchor, center, align, box, cost };
  };
  return GAPS.flatMap((gap) =>
    Array.from({ length: DIRECTIONS }, (_, i) => at(gap, (2 * Math.PI * i) / DIRECTIONS)),
  ).sort((a, b) => a.cost - b.cost);
}

function clash(a: Candidate, b: Candidate): number {
  return (
    PENALTY.covers * Number(overlap(a.box, b.box)) +
    PENALTY.crossesLabel * (Number(crosses(a, b.box)) + Number(crosses(b, a.box))) +
    PENALTY.crossesLeader * Number(meet(a, b))
  );
}

/** Each label in turn moves to its cheapest place, given the others. */
export function placeLabels(points: (Point & { label: string })[], frame: Box): Placement[] {
  const dots = points.map((point) => around(point, DOT_RADIUS, DOT_RADIUS));
  const places = points.map((point, i) => candidates(point, point.label, dots.toSpliced(i, 1), frame));
  const chosen: Candidate[] = [];
  for (let pass = 0; pass < PASSES; pass++)
    for (const [i, options] of places.entries()) {
      const others = chosen.toSpliced(i, 1);
      let least = Infinity;
      for (const option of options) {
        if (option.cost >= least) break;
        const cost = others.reduce((sum, other) => sum + clash(option, other), option.cost);
        if (cost < least) [least, chosen[i]] = [cost, option];
      }
    }
  return chosen;
}
