/** What the results of scattering and resonance problems in space share. */
import type { BackendName } from "../../backend/backend.js";
import type { SolidOverview, SolidSetup } from "../../backend/wire.js";
import type { Warning } from "../common.js";
import type { Method } from "../frequency/method.js";
import { type FrequencyResult, outcome, type Setting, toComplex } from "../frequency/result.js";
import { GIGABYTE, type PreparedSolid } from "./setup.js";

export function solidResult<Kind extends string>(
  setting: Setting<Kind, SolidSetup> & PreparedSolid,
  { method: resolved, isOpen, unknowns, cells, memory, warnings }: SolidOverview,
  backend: BackendName,
  estimate: number,
  explanations: Warning[] = [],
): FrequencyResult<Kind> {
  const { problem, setup, grids } = setting;
  const { order, spacing, grading, margin, modes, span, apex } = resolved;
  const kappa0 = resolved.kappa0 && toComplex(resolved.kappa0);
  const chosen = {
    boundary: isOpen ? resolved.boundary : null,
    order,
    spacing: Number.isFinite(spacing) ? spacing : null,
    grading,
    margin: problem.mesh || problem.method?.domain ? null : margin,
    modes,
    kappa0: problem.method?.s0 === undefined ? kappa0 : null,
    span,
    apex,
  };
  const method: Method = Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== null));
  return {
    ...outcome(setting, backend, estimate, [...warnings, ...explanations]),
    method: { ...method, ...problem.method },
    discretization: {
      unknowns,
      cells,
      order: order ?? 0,
      ...(modes !== null && { modes }),
      ...(kappa0 && { kappa0 }),
      memory: memory / GIGABYTE,
    },
    components: setup.equation === "maxwell" ? 3 : 1,
    ...(grids && { grids }),
    interfaces: new Float64Array(),
  };
}
