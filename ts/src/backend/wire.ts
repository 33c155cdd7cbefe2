// Generated from the Rust types by crates/engine/tests/wire.rs. Do not edit.

export type BandCoefficient = {
/**
 * The power of `k`.
 */
order: number, row: number, column: number, imaginary: boolean, values: Piecewise, };

export type BeamRequest = {
/**
 * Its time is `z`.
 */
model: WaveModel,
/**
 * `κ(z)`; if absent, it follows the beam.
 */
reference: Piecewise | null,
/**
 * Rising, from 0 on.
 */
distances: Floats, probes: Floats | null, tolerance: number, inputError: number, theta: number, degree: number | null, spacing: number | null,
/**
 * The ends of the elements, in place of `spacing`.
 */
mesh: Floats | null,
/**
 * The steps to take as they are.
 */
steps: Floats | null, };

export type BeamResponse = { degree: number, spacing: number,
/**
 * Of the finest run.
 */
steps: number, probes: Floats, planes: Array<BeamSection>, };

export type BeamSection = { field: ComplexArray, power: number, center: number,
/**
 * `⟨H⟩`, `κ` and `∫κ dz`.
 */
energy: number, reference: number, phase: number, error: number, };

export type BoundState = { energy: number, probabilityDensity: Floats, };

export type Charges = { permittivity: Piecewise, doping: Piecewise,
/**
 * `V` to start from at the first bias.
 */
guess: Piecewise | null, };

export type ComplexArray = { re: Floats, im: Floats, };

export type ConvolutionRequest = { steps: number,
/**
 * `exp(iω)`.
 */
drives: ComplexArray, amplitudes: ComplexArray, turns: ComplexArray, };

export type Cross = {
/**
 * `f(x, tᵣ)`.
 */
across: Piecewise,
/**
 * `f(xᵣ, t)`.
 */
along: Piecewise,
/**
 * Whether each of the two is free of the jump of a moving edge, which no mesh should close in on.
 */
typical: [boolean, boolean], };

export type Crystal = { size: number,
/**
 * One of each Hermitian pair, and the three coordinates of the cell `R` of each.
 */
entries: Entries, cells: Floats,
/**
 * Three fractional coordinates each.
 */
points: Floats, };

export type Electrostatics = { "kind": "prescribed", drop: Piecewise, } | { "kind": "self-consistent" } & Charges;

export type Entries = { rows: Floats, columns: Floats, re: Floats,
/**
 * Empty if all are real.
 */
im: Floats, };

export type Failure = { "code": "invalid-input", field: string, message: string, } | { "code": "cancelled" } | { "code": "internal", message: string, };

export type Filling = { "fermiLevel": number } | { "density": number };

export type Floats = Float64Array;

export type FormulaOperation = "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "sinh" | "cosh" | "tanh" | "sech" | "asinh" | "acosh" | "atanh" | "exp" | "log" | "ln" | "log2" | "log10" | "sqrt" | "cbrt" | "erf" | "erfc" | "abs" | "sign" | "step" | "floor" | "ceil" | "+" | "-" | "*" | "/" | "^" | "pow" | "atan2" | "min" | "max";

export type FormulaStep = { "number": number } | "position" | "time" | { "apply": FormulaOperation };

export type HelmholtzRequest = {
/**
 * The points along each axis; the first runs fastest.
 */
sides: Array<number>, wavenumber: number,
/**
 * Asks for this many eigenvalues nearest zero, in place of the solution for a right side of ones.
 */
eigenvalues: number | null, };

export type Incoming = { side: number, energy: number, wavenumber: number, amplitude: number, };

export type LatticeDensity = { values: Floats, error: number, };

export type LatticeEigenstate = { energy: number, psi: ComplexArray, error: number, };

export type LatticeLead = { size: number,
/**
 * With both of each Hermitian pair.
 */
cell: Entries,
/**
 * `⟨cell n+1|H|cell n⟩`, counted away from the device.
 */
hopping: Entries,
/**
 * `⟨first cell|H|device⟩`.
 */
coupling: Entries, };

export type LatticeOutputs = { scatteringMatrix: boolean, shotNoise: boolean, waveFunctions: boolean, localDensityOfStates: boolean, bondCurrents: boolean, };

export type LatticeRequest = { size: number,
/**
 * One of each Hermitian pair.
 */
hamiltonian: Entries, leads: Array<LatticeLead>, energies: Floats, outputs: LatticeOutputs, reservoirs: LatticeReservoirs | null,
/**
 * The window in which to look for them.
 */
boundStates: [number, number] | null,
/**
 * An energy, and how many levels of the device without its leads to find near it.
 */
levels: [number, number] | null, leadWavenumbers: Floats, crystal: Crystal | null, solver: LatticeSolver | null, tolerance: number, };

export type LatticeReservoirs = {
/**
 * Without bias, and in each lead.
 */
fermiLevel: number, levels: Floats, thermalEnergy: number, density: boolean, };

export type LatticeResponse = { solver: LatticeSolver, points: Array<LatticeSample>, transport: LatticeTransport | null, density: LatticeDensity | null, boundStates: Array<LatticeEigenstate> | null, levels: Array<LatticeEigenstate> | null,
/**
 * For each lead, the energies at each wavenumber.
 */
leadBands: Array<Array<Floats>>,
/**
 * The energies at each point of the crystal's zone.
 */
bands: Array<Floats>, };

export type LatticeSample = { error: number,
/**
 * How far the energy was moved off a flat band or a band edge.
 */
shift: number, transmission: Array<Floats>,
/**
 * For each lead, of its incoming and of its outgoing modes.
 */
wavenumbers: Array<[Floats, Floats]>,
/**
 * By rows.
 */
scatteringMatrix: Array<ComplexArray> | null, shotNoise: Array<Floats> | null,
/**
 * For each incoming mode.
 */
waveFunctions: Array<ComplexArray> | null, localDensityOfStates: Floats | null,
/**
 * For each lead, from row to column of each entry off the diagonal.
 */
bondCurrents: Array<Floats> | null, };

export type LatticeSolver = "sparse" | "recursion" | "dense";

export type LatticeTransport = { conductance: Array<Floats>, current: Floats, noise: Floats, error: number, };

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

export type PacketFrame = {
/**
 * At the probes, one band after the other.
 */
psi: ComplexArray, probabilities: Floats, outflow: [number, number], current: [number, number],
/**
 * The part of the outflow that was too fast to follow.
 */
unresolved: number, position: number, wavenumber: number, energy: number, error: number, };

export type PacketLeadBands = { wavenumbers: Floats,
/**
 * For each side, each band over the wavenumbers.
 */
energies: [Array<Floats>, Array<Floats>], };

export type PacketMethod = {
/**
 * Equal elements that ignore the joints; at degree 1 they are centred differences.
 */
uniform: boolean, degree: number | null, spacing: number | null, stepper: Stepper | null, stages: number | null, step: number | null, referenceEnergy: number | null,
/**
 * Replaces the exact history with a sum of at most this many exponentials.
 */
exponentials: number | null, };

export type PacketRequest = { model: WaveModel, incoming: Incoming | null,
/**
 * Rising, from 0 on.
 */
times: Floats, probes: Floats | null,
/**
 * Wavenumbers at which to give the bands of the leads. Empty asks for a range fit for plotting.
 */
leadWavenumbers: Floats | null, tolerance: number,
/**
 * What the approximation of the input adds to the error.
 */
inputError: number, method: PacketMethod, };

export type PacketResponse = { sizes: PacketSizes, probes: Floats, frames: Array<PacketFrame>, leadBands: PacketLeadBands | null,
/**
 * The fewest and the most exponentials that passed the pole check.
 */
exponentials: [number, number] | null, };

export type PacketSizes = { degree: number, spacing: number, stepper: Stepper, stages: number, step: number,
/**
 * Taken out of `H` and restored as a phase, which centres the frequencies that the steps see.
 */
referenceEnergy: number, };

export type Piecewise = {
/**
 * Ends of the intervals, rising.
 */
breaks: Floats,
/**
 * Where each interval's series starts in `coefficients`, and where the last one ends.
 */
offsets: Floats, coefficients: Floats, };

export type PotentialTerm = { imaginary: boolean, scale: number, surface: Surface, };

export type Reply = { "solved": Response } | { "failed": Failure };

export type Request = { "heterostructure": LayeredRequest } | { "wavepacket": PacketRequest } | { "wavepacketStream": PacketRequest } | "nextFrame" | { "beam": BeamRequest } | { "lattice": LatticeRequest } | { "convolution": ConvolutionRequest } | { "helmholtz": HelmholtzRequest };

export type Reservoirs = { thermalEnergy: number, transverseMass: number, filling: Filling, };

export type Resonance = { energy: number, width: number, error: number, };

export type Response = { "heterostructure": LayeredResponse } | { "wavepacket": PacketResponse } | { "beam": BeamResponse } | { "lattice": LatticeResponse } | { "convolution": ComplexArray } | { "helmholtz": ComplexArray };

export type ScatteringStates = { energy: number, fromLeft: ComplexArray | null, fromRight: ComplexArray | null, };

export type SelfEnergy = "continuum" | "lattice";

export type Stepper = "gauss" | "radau";

export type Surface = {
/**
 * `f(x, 0)`.
 */
start: Piecewise, crosses: Array<Cross>,
/**
 * `P`, by rows, in an order that needs no pivoting.
 */
pivots: Floats,
/**
 * For a function that no few products describe, such as a moving edge. The crosses then only show its scales.
 */
formula: Array<FormulaStep> | null, };

export type UniformScheme = { "numerov": NumerovClosure } | "sixthOrder" | { "differences": SelfEnergy } | "elements";

export type Warning = { code: string, message: string, };

export type WaveModel = { window: [number, number], walls: [boolean, boolean],
/**
 * Rising positions at which a coefficient or the initial state has a jump or a kink.
 */
joints: Floats,
/**
 * Rising times at which the potential has one.
 */
kinks: Floats, bands: number, coefficients: Array<BandCoefficient>, potential: Array<PotentialTerm>,
/**
 * The real and imaginary part in each band, on one interval that may pass the window. Zero beyond it.
 */
initial: Array<[Piecewise, Piecewise]>, };
