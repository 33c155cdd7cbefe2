// Generated from the Rust types by crates/engine/tests/wire.rs. Do not edit.

export type BoundState = { energy: number, probabilityDensity: Floats, };

export type Charges = { permittivity: Piecewise, doping: Piecewise,
/**
 * `V` to start from at the first bias.
 */
guess: Piecewise | null, };

export type ComplexArray = { re: Floats, im: Floats, };

export type Electrostatics = { "kind": "prescribed", drop: Piecewise, } | { "kind": "self-consistent" } & Charges;

export type Failure = { "code": "invalid-input", field: string, message: string, } | { "code": "cancelled" } | { "code": "internal", message: string, };

export type Filling = { "fermiLevel": number } | { "density": number };

export type Floats = Float64Array;

export type LayeredMethod = { "scheme": "collocation", degree: number | null, } | { "scheme": "uniform", stencil: UniformScheme, intervals: number | null, };

export type LayeredPoint = {
/**
 * Whether the Poisson iteration, if any, converged.
 */
settled: boolean, error: number, iterations: number, jumps: number, current: number | null,
/**
 * Absent if the request gave them.
 */
energies: Floats | null, transmission: Floats,
/**
 * `E_c + V` at the probes.
 */
bandEdge: Floats, density: Floats | null, resonances: Array<Resonance>, boundStates: Array<BoundState>, localDensity: LocalDensity | null, scatteringStates: Array<ScatteringStates> | null, warnings: Array<Warning>, };

export type LayeredRequest = {
/**
 * Rising positions, from 0 to the far end, between which all profiles are smooth.
 */
joints: Floats, mass: Piecewise, bandEdge: Piecewise, electrostatics: Electrostatics,
/**
 * Without them there is no density and no current.
 */
reservoirs: Reservoirs | null, bias: Floats, boundStates: boolean,
/**
 * Of the spectrum; adaptive if absent.
 */
energies: Floats | null, probes: Floats,
/**
 * Energies of the local density of states; chosen here if empty.
 */
localDensity: Floats | null,
/**
 * Energies of the scattering states to report.
 */
scatteringStates: Floats | null, tolerance: number, method: LayeredMethod,
/**
 * The least number of quadrature nodes over energy.
 */
energyNodes: number, maxIterations: number, };

export type LayeredResponse = {
/**
 * With its size filled in.
 */
method: LayeredMethod, fermiLevel: number | null, points: Array<LayeredPoint>, };

export type LocalDensity = { energy: Floats,
/**
 * One array over the probes per energy.
 */
values: Array<Floats>, };

export type NumerovClosure = "c4tbc" | "d4tbc" | "adtbc";

export type Piecewise = {
/**
 * Ends of the intervals, rising.
 */
breaks: Floats,
/**
 * Where each interval's series starts in `coefficients`, and where the last one ends.
 */
offsets: Floats, coefficients: Floats, };

export type Reply = { "solved": Response } | { "failed": Failure };

export type Request = { "heterostructure": LayeredRequest };

export type Reservoirs = { thermalEnergy: number, transverseMass: number, filling: Filling, };

export type Resonance = { energy: number, width: number, error: number, };

export type Response = { "heterostructure": LayeredResponse };

export type ScatteringStates = { energy: number, fromLeft: ComplexArray | null, fromRight: ComplexArray | null, };

export type SelfEnergy = "continuum" | "lattice";

export type UniformScheme = { "numerov": NumerovClosure } | "sixthOrder" | { "differences": SelfEnergy } | "elements";

export type Warning = { code: string, message: string, };
