import { HBAR, MASS_UNIT } from "../constants.js";

export interface Units {
  hbar: number;
  /** ħ²/2m for a mass of 1. */
  kinetic: number;
}

export const UNITS: Record<"atomic" | "nano", Units> = {
  atomic: { hbar: 1, kinetic: 0.5 },
  nano: { hbar: HBAR, kinetic: 1 / MASS_UNIT },
};
