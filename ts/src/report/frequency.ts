/** What the views of scattering and resonance problems share. */
import { DEFAULT_TOLERANCE } from "../problems/common.js";
import type { Complex, Discretization } from "../problems/frequency/result.js";
import type { Structure } from "../problems/frequency/schema.js";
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
}: Discretization): [string, string] {
  const parts = [
    `${counted(unknowns, "unknown")}${cells > 0 ? ` in ${counted(cells, "cell")}` : ""}`,
    order > 0 && `order up to ${order}`,
    modes !== undefined && `${counted(modes, "mode")} in the exterior`,
    s0 ? `s0 = ${complexText(s0)}` : kappa0 && `kappa0 = ${complexText(kappa0)}`,
    reflection !== undefined && `predicted reflection ${reflection.toExponential(1)}`,
  ];
  return ["Size", parts.filter(Boolean).join(", ")];
}

/** The problem with its fields on a grid, and no more accurate than `tolerance`. */
export function onGrid<P extends Structure>(problem: P, tolerance: number): P {
  return {
    ...problem,
    probes: undefined,
    tolerance: Math.max(problem.tolerance ?? DEFAULT_TOLERANCE, tolerance),
  };
}
