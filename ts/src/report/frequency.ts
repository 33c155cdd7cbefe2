/** What the views of scattering and resonance problems share. */
import { type ComplexArray, DEFAULT_TOLERANCE } from "../problems/common.js";
import type { Complex, Discretization } from "../problems/frequency/result.js";
import type { Structure } from "../problems/frequency/schema.js";
import { AXES } from "../problems/solid/figures.js";
import { isSolid, SOLID_TOLERANCE } from "../problems/solid/setup.js";
import { precise } from "./view.js";

export function complexText({ re, im }: Complex, digits = 4): string {
  return `${precise(re, digits)} ${im < 0 ? "-" : "+"} ${precise(Math.abs(im), 4)}i`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function discretizationFinding({
  unknowns,
  cells,
  order,
  modes,
  kappa0,
  s0,
  reflection,
  memory,
}: Discretization): [string, string] {
  const parts = [
    `${counted(unknowns, "unknown")}${cells > 0 ? ` in ${counted(cells, "cell")}` : ""}`,
    order > 0 && `order up to ${order}`,
    modes !== undefined && `${counted(modes, "mode")} in the exterior`,
    s0 ? `s0 = ${complexText(s0)}` : kappa0 && `kappa0 = ${complexText(kappa0)}`,
    reflection !== undefined && `predicted reflection ${reflection.toExponential(1)}`,
    memory !== undefined && `about ${precise(memory, 2)} GB`,
  ];
  return ["Size", parts.filter(Boolean).join(", ")];
}

/** None, if the fields lie on a grid or a mesh. */
export function listedProbes({ probes }: Structure): (number | readonly number[])[] {
  return typeof probes === "object" && !("x" in probes) ? Array.from<number | readonly number[]>(probes) : [];
}

/** The headings of `valuesAt`. */
export function valueColumns(components: number): string[] {
  return components === 1 ? ["re", "im"] : AXES.flatMap((axis) => [`E${axis} re`, `E${axis} im`]);
}

/** The two parts of each component of a field, at one place. */
export function valuesAt({ re, im }: ComplexArray, place: number, components: number): number[] {
  return Array.from({ length: components }, (_, i) => components * place + i).flatMap((at) => [
    re[at],
    im[at],
  ]);
}

/** The problem with its fields on a grid, and no more accurate than `tolerance`. */
export function onGrid<P extends Structure>(problem: P, tolerance: number): P {
  return {
    ...problem,
    probes: undefined,
    tolerance: Math.max(
      problem.tolerance ?? (isSolid(problem) ? SOLID_TOLERANCE : DEFAULT_TOLERANCE),
      tolerance,
    ),
  };
}
