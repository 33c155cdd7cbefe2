/** CODATA 2022 values in SI units, and their combinations in eV and nm. */
export const ELEMENTARY_CHARGE = 1.602176634e-19;
const REDUCED_PLANCK = 6.62607015e-34 / (2 * Math.PI);
const BOLTZMANN = 1.380649e-23;
const ELECTRON_MASS = 9.1093837139e-31;
const VACUUM_PERMITTIVITY = 8.8541878188e-12;
export const SPEED_OF_LIGHT = 299_792_458;
/** In Ω. */
export const VACUUM_IMPEDANCE: number = 1 / (VACUUM_PERMITTIVITY * SPEED_OF_LIGHT);

/** 2m₀/ħ² in 1/(eV nm²). */
export const MASS_UNIT: number = (2 * ELECTRON_MASS * ELEMENTARY_CHARGE * 1e-18) / REDUCED_PLANCK ** 2;
/** ε₀/e² in 1/(eV nm). */
export const PERMITTIVITY_UNIT: number = (VACUUM_PERMITTIVITY * 1e-9) / ELEMENTARY_CHARGE;
/** e/ħ in A/eV. */
export const AMPERES_PER_EV: number = ELEMENTARY_CHARGE ** 2 / REDUCED_PLANCK;
/** e²/h in A/V. */
export const CONDUCTANCE_QUANTUM: number = AMPERES_PER_EV / (2 * Math.PI);
/** ħ in eV fs. */
export const HBAR: number = (REDUCED_PLANCK * 1e15) / ELEMENTARY_CHARGE;
export const EV_PER_KELVIN: number = BOLTZMANN / ELEMENTARY_CHARGE;
export const NM_PER_CM = 1e7;
