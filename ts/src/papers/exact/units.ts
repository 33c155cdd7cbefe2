/** CODATA 2022, stated apart from the library's own table. */
export const CHARGE = 1.602176634e-19;
export const HBAR = 6.62607015e-34 / (2 * Math.PI);
export const ELECTRON_MASS = 9.1093837139e-31;
export const VACUUM_PERMITTIVITY = 8.8541878188e-12;
/** In eV/K. */
export const BOLTZMANN = 1.380649e-23 / CHARGE;
/** 2m₀/ħ² in 1/(eV nm²). */
export const MASS_UNIT = (2 * ELECTRON_MASS * CHARGE * 1e-18) / HBAR ** 2;
