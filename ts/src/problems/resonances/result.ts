import type { BackendName } from "../../backend/backend.js";
import type { Eigenvalue, RejectionReason, ResonanceResponse } from "../../backend/wire.js";
import type { ComplexArray, Warning } from "../common.js";
import {
  type Complex,
  type FrequencyResult,
  frequencyResult,
  type Setting,
  toComplex,
} from "../frequency/result.js";

/** What the verdict on an eigenvalue rests on. */
export interface Evidence {
  /** |κ₀/k · dk/dκ₀|, for the exterior's parameter κ₀. */
  sensitivity: number;
  /** Its condition number times |k|. */
  condition: number;
  /** By which Hardy's coefficients fall: for a wave along the rays, and in the plane for the whole boundary. */
  rate?: number;
  boundaryRate?: number;
  /** The last coefficient of the exterior, against the mode's size. */
  tail: number;
  /** How far the last refinement moved it, relatively. */
  drift: number;
}

export interface Resonance {
  wavenumber: Complex;
  /** Re k / (2 |Im k|). */
  q: number;
  /** Relative, of the wavenumber. */
  error: number;
  /** Relative, of `q`. */
  qError: number;
  /** At the probes or on the grid, of order one in the structure. */
  field: ComplexArray;
  evidence: Evidence;
}

export interface RejectedValue {
  wavenumber: Complex;
  reason: RejectionReason;
  evidence: Evidence;
}

export interface ResonancesResult extends FrequencyResult<"resonances"> {
  /** By rising real part; a double one appears twice. */
  resonances: Resonance[];
  rejected: RejectedValue[];
}

function evidenceOf({
  evidence: { sensitivity, condition, rate, boundaryRate, tail, drift },
}: Eigenvalue): Evidence {
  return {
    sensitivity,
    condition,
    ...(rate !== null && { rate }),
    ...(boundaryRate !== null && { boundaryRate }),
    tail,
    drift,
  };
}

function toResonance(value: Eigenvalue, field: ComplexArray): Resonance {
  const [[re, im], { drift, lossDrift }] = [value.wavenumber, value.evidence];
  // A mode without loss gets the Q that rounding allows, since JSON has no infinity.
  const rounding = Number.EPSILON * Math.hypot(re, im);
  const loss = Math.max(Math.abs(im), rounding);
  return {
    wavenumber: { re, im },
    q: re / (2 * loss),
    error: drift,
    qError: drift + (lossDrift + rounding) / loss,
    field,
    evidence: evidenceOf(value),
  };
}

/** The eigenvalues by their verdicts, and what a user should know of them. */
export function sorted(
  values: Eigenvalue[],
  { isOpen, hasGuides }: Record<"isOpen" | "hasGuides", boolean>,
): Pick<ResonancesResult, "resonances" | "rejected" | "warnings"> {
  const resonances = values.flatMap((value) => (value.field ? [toResonance(value, value.field)] : []));
  const rejected = values.flatMap((value) =>
    value.reason
      ? [{ wavenumber: toComplex(value.wavenumber), reason: value.reason, evidence: evidenceOf(value) }]
      : [],
  );
  const [moving, sharp] = [
    rejected.filter(({ reason }) => reason === "moves-with-mesh"),
    resonances.filter(({ qError }) => qError > 0.1),
  ];
  const warnings: Warning[] = [];
  if (moving.length > 0) {
    const message = `${moving.length} of the rejected values do not belong to the exterior, but move with the mesh. Sharp corners between permittivities of opposite signs do that; round them, or add loss.`;
    warnings.push({ code: "mesh-dependent", message });
  }
  const [hidden] = rejected
    .filter(({ reason, evidence }) => reason === "exterior-unconverged" && evidence.sensitivity < 0.01)
    .sort((a, b) => a.evidence.sensitivity - b.evidence.sensitivity);
  if (hidden && hasGuides) {
    const message = `A guide has a cut-off near ${hidden.wavenumber.re.toPrecision(4)}. The rejected values that hang from it mark a branch cut, and a resonance very close to them may be missing.`;
    warnings.push({ code: "near-cut-off", message });
  }
  if (sharp.length > 0 && isOpen) {
    const message = `${sharp.length} of the modes lose too little to measure, the first at ${sharp[0].wavenumber.re.toPrecision(7)}. They may be bound; their q is only a lower bound, roughly.`;
    warnings.push({ code: "q-unresolved", message });
  }
  return { resonances, rejected, warnings };
}

export function resonancesResult(
  setting: Setting<"resonances">,
  { overview, values, error }: ResonanceResponse,
  backend: BackendName,
): ResonancesResult {
  const { resonances, rejected, warnings } = sorted(values, {
    isOpen: overview.boundary !== null,
    hasGuides: true,
  });
  return { ...frequencyResult(setting, overview, backend, error, warnings), resonances, rejected };
}
