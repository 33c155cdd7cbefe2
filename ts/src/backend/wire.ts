// Generated from the Rust types by crates/engine/tests/wire.rs. Do not edit.

export type AcRecursionRequest = { blocks: number, width: number, energies: Array<number>, frequency: number, broadening: number, };

export type AntennaDevice = {
/**
 * With reservoirs.
 */
lattice: LatticeRequest, positions: Floats, feeds: Array<AntennaFeed>,
/**
 * The amplitude of each lead's generator.
 */
voltages: ComplexArray,
/**
 * In the lattice's unit of energy.
 */
frequencies: Floats,
/**
 * `e²/h`, times the degeneracy.
 */
conductance: number, feedback: AntennaFeedback, };

export type AntennaErrors = {
/**
 * The grid's dispersion, its spreading of charges, and the reflection of its layer.
 */
grid: number, regions: number,
/**
 * What the field solver leaves of its equations, and of the Lorenz condition.
 */
solver: number, lorenz: number, device: number, };

export type AntennaFeed = { "through": Floats } | { "wall": [number, number] };

export type AntennaFeedback = "full" | "quasi-static" | "off";

export type AntennaRadiation = { power: number,
/**
 * The largest amplitude, and the polar angle and the azimuth at which it is reached.
 */
strongest: number, peak: [number, number],
/**
 * `r E exp(-ikr)` along the two angles, with the azimuth running fastest.
 */
amplitudes: [ComplexArray, ComplexArray], };

export type AntennaRegion = { shape: AntennaShape, permittivity: [number, number], };

export type AntennaRequest = { space: AntennaSpace, wavenumbers: Floats, wires: Array<AntennaWire>, device: AntennaDevice | null,
/**
 * Without them, the fields come on some of the grid's nodes.
 */
probes: Floats | null,
/**
 * The polar angles and the azimuths of the pattern, in radians.
 */
directions: [Floats, Floats], spacing: number,
/**
 * Whether the spacing may shrink to resolve the regions.
 */
refine: boolean,
/**
 * The cells of the absorbing layer.
 */
layer: number | null, tolerance: number, };

export type AntennaResponse = { spacing: number, layer: number,
/**
 * The axes on which the fields are given, if there were no probes.
 */
grid: [Floats, Floats, Floats] | null, points: Array<AntennaSample>, };

export type AntennaSample = { errors: AntennaErrors,
/**
 * The complex power that the prescribed currents give to the field.
 */
prescribed: [number, number],
/**
 * The power through a surface about the content, and that lost in the regions.
 */
surface: number | null, absorbed: number, radiation: AntennaRadiation | null, device: AntennaState | null,
/**
 * `V`, and the components of `A`, `E` and `B`.
 */
fields: Array<ComplexArray>, };

export type AntennaShape = { "box": [[number, number], [number, number], [number, number]] } | { "sphere": [[number, number, number], number] } | { "cylinder": [[[number, number, number], [number, number, number]], number] };

export type AntennaSpace = {
/**
 * The ends of each axis, and which of them are metal.
 */
domain: [[number, number], [number, number], [number, number]], walls: [[boolean, boolean], [boolean, boolean], [boolean, boolean]],
/**
 * Holds every source and region.
 */
content: [[number, number], [number, number], [number, number]],
/**
 * A node of the grid.
 */
origin: [number, number, number], permittivity: number,
/**
 * Later ones cover earlier ones.
 */
regions: Array<AntennaRegion>, };

export type AntennaState = {
/**
 * On each orbital.
 */
charge: ComplexArray, potential: ComplexArray,
/**
 * From row to column of each entry off the diagonal, and from each lead.
 */
current: ComplexArray, inflow: ComplexArray, iterations: number,
/**
 * By how much one more iteration would change the potentials.
 */
change: number, };

export type AntennaWire = { points: Floats,
/**
 * At each frequency, from each point to the next.
 */
currents: Array<ComplexArray>, };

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

export type BoxAxis = { span: [number, number], sides: [BoxSide, BoxSide],
/**
 * `ħ/2m`. It is positive if a side is open.
 */
stiffness: number,
/**
 * The initial state is zero outside this interval, which may pass an open side.
 */
support: [number, number],
/**
 * Rising positions at which the potential or the initial state has a jump or a kink.
 */
joints: Floats, };

export type BoxBoundary = "exact" | "symmetric-pml" | "wall" | "convolution-quadrature" | "novel-pade" | "conventional-pade" | "high-frequency";

export type BoxExterior = { "boundary": "exact" } | { "boundary": "wall", thickness: number, } | { "boundary": "layer", layer: LineLayer, budget: LayerBudget, };

export type BoxFrame = { psi: ComplexArray, probability: number, outflow: Array<[number, number]>, error: number, };

export type BoxModel = {
/**
 * Two or three.
 */
axes: Array<BoxAxis>,
/**
 * Outside the window it keeps its value at the nearest point of the window.
 */
potential: [TensorFunction | null, TensorFunction | null],
/**
 * Whether the potential has a jump or a kink that is not among the joints.
 */
rough: boolean,
/**
 * Rising times at which it has a jump or a kink.
 */
switches: Floats, initial: [TensorFunction | null, TensorFunction | null],
/**
 * Points at which the initial state is known to be large.
 */
centers: Array<Floats>, };

export type BoxPade = { terms: number, wavenumber: number, };

export type BoxProbes = { coordinates: Array<Floats>,
/**
 * Whether they span a grid, or else are the coordinates of single points.
 */
grid: boolean, };

export type BoxRecipe = { scheme: BoxScheme,
/**
 * Of a scheme on a grid.
 */
order: number,
/**
 * For each axis.
 */
spacing: Array<number> | null, degree: number | null,
/**
 * For each axis that is not open.
 */
harmonics: Array<number> | null,
/**
 * With one stage.
 */
stepper: Stepper, step: number | null, referenceEnergy: number | null, boundary: BoxBoundary,
/**
 * Whether the exact boundary of a grid takes the summed weights, or else the plain ones.
 */
summed: boolean,
/**
 * For each open axis.
 */
thickness: Array<number> | null, damping: Array<number> | null, power: number | null, angle: number,
/**
 * The relative error that a layer is matched to.
 */
target: number | null, terms: number | null, wavenumber: number | null, };

export type BoxRequest = { model: BoxModel,
/**
 * Rising.
 */
times: Floats,
/**
 * By default a grid fit for plotting.
 */
probes: BoxProbes | null, tolerance: number, pinned: BoxSizes,
/**
 * A named method, in place of the default one.
 */
recipe: BoxRecipe | null, };

export type BoxResponse = { probes: BoxProbes, frames: Array<BoxFrame>, unknowns: number, steps: number, recipe: SettledBoxRecipe | null, };

export type BoxScheme = "differences" | "numerov" | "legendre";

export type BoxSide = "open" | "wall" | "periodic";

export type BoxSizes = { degree: number | null, spacing: number | null, step: number | null,
/**
 * Of the extrapolation, whose order is twice this.
 */
stages: number | null,
/**
 * The unknowns beyond an open side.
 */
modes: number | null, };

export type BoxSpace = { "kind": "grid", spacing: Array<number>, exteriors: Array<BoxExterior | null>, } | { "kind": "legendre", degree: number, harmonics: Array<number>, pade: BoxPade | null, };

export type Charges = { permittivity: Piecewise, doping: Piecewise,
/**
 * `V` to start from at the first bias.
 */
guess: Piecewise | null, };

export type ComplexArray = { re: Floats, im: Floats, };

export type ComplexField = {
/**
 * Its place in the problem.
 */
name: string, re: RealField, im: RealField, };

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

export type CrossSection = { scattering: number, absorption: number, };

export type Crystal = { size: number,
/**
 * One of each Hermitian pair, and the three coordinates of the cell `R` of each.
 */
entries: Entries, cells: Floats,
/**
 * Three fractional coordinates each.
 */
points: Floats, };

export type DeviceBand = {
/**
 * Along `x` and `z`.
 */
masses: [number, number], offset: number, };

export type DeviceDrive = { bias: number, gate: number, };

export type DeviceFilling = { "fermiLevel": number } | { "sheetDensity": number };

export type DeviceGate = { extent: [[number, number], [number, number]], barrier: number,
/**
 * If it does not follow the sweep.
 */
voltage: number | null, };

export type DeviceLocalDensity = { energy: Floats,
/**
 * At each energy, over the nodes along `x`.
 */
values: Array<Floats>, };

export type DeviceMethod = { scheme: DeviceScheme,
/**
 * Whether a uniform grid has its own self-energy, in place of the continuum's.
 */
matched: boolean, realSpace: boolean,
/**
 * Each of these is refined if absent.
 */
size: DeviceSize | null, modes: Array<number> | null, };

export type DevicePart = { extent: [[number, number], [number, number]], permittivity: Surface | null, doping: Surface, bandEdge: Surface,
/**
 * Times each of `bands`. An insulator has none.
 */
mass: Surface | null,
/**
 * One for each valley.
 */
bands: Array<DeviceBand>, };

export type DevicePoint = {
/**
 * Whether the self-consistent iteration converged.
 */
settled: boolean, iterations: number, error: number, energies: Floats, valleys: Array<DeviceValleyPoint>,
/**
 * `dI/dE` at the energies.
 */
currentSpectrum: Floats | null,
/**
 * Between each two nodes along `x`.
 */
sections: Floats | null,
/**
 * At the nodes along `x`.
 */
sheetDensity: Floats | null,
/**
 * At the probes.
 */
potential: Floats, bandEdge: Floats, density: Floats | null, localDensity: DeviceLocalDensity | null, };

export type DeviceRequest = {
/**
 * Along each axis, from end to end, the rising positions between which everything is smooth.
 */
joints: [Floats, Floats],
/**
 * With the gates, they tile the device.
 */
parts: Array<DevicePart>, gates: Array<DeviceGate>, valleys: Array<DeviceValley>,
/**
 * The opening angle of each contact that is a wedge.
 */
wedges: [number | null, number | null],
/**
 * For a prescribed potential, `V = -bias · drop(x)`.
 */
drop: Piecewise | null, thermalEnergy: number,
/**
 * Without it there is no density and no current.
 */
filling: DeviceFilling | null, drives: Array<DeviceDrive>, boundStates: boolean,
/**
 * Of the spectrum; adaptive if absent.
 */
energies: Floats | null,
/**
 * The `x` and the `z` of each.
 */
probes: [Floats, Floats],
/**
 * Energies of the local density of states; chosen here if empty.
 */
localDensity: Floats | null, tolerance: number, method: DeviceMethod, maxIterations: number, };

export type DeviceResponse = {
/**
 * With the sizes that were used.
 */
method: DeviceMethod, fermiLevel: number | null,
/**
 * The nodes along each axis.
 */
nodes: [Floats, Floats], points: Array<DevicePoint>, warnings: Array<Warning>, };

export type DeviceScheme = "spectral" | "differences" | "elements";

export type DeviceSize = { "degree": number } | { "spacing": [number, number] };

export type DeviceValley = { degeneracy: number,
/**
 * Along `y`.
 */
freeMass: number, };

export type DeviceValleyPoint = { current: number | null, transmission: Floats,
/**
 * The lowest few, each at the nodes along `x`.
 */
subbands: Array<Floats>, };

export type DrawnShape = { name: string, figure: ShapeFigure, region: number, };

export type Eigenvalue = { wavenumber: [number, number], evidence: ModeEvidence,
/**
 * A physical one has a field, and any other a reason.
 */
field: ComplexArray | null, reason: RejectionReason | null, };

export type Electrostatics = { "kind": "prescribed", drop: Piecewise, } | { "kind": "self-consistent" } & Charges;

export type Entries = { rows: Floats, columns: Floats, re: Floats,
/**
 * Empty if all are real.
 */
im: Floats, };

export type Failure = { "code": "invalid-input", field: string, message: string, } | { "code": "cancelled" } | { "code": "internal", message: string, };

export type FieldPlaces = {
/**
 * The axes of a grid, the first of which runs fastest.
 */
axes: Array<Floats>,
/**
 * Of a mesh: pairs of coordinates, and triples of their numbers.
 */
nodes: Floats, triangles: Floats,
/**
 * Interfaces and walls: positions on a line, and in the plane the two ends of short segments.
 */
interfaces: Floats, };

export type FieldProbes = "grid" | "mesh" | { "points": Floats };

export type Filling = { "fermiLevel": number } | { "density": number };

export type Floats = Float64Array;

export type FormulaOperation = "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "sinh" | "cosh" | "tanh" | "sech" | "asinh" | "acosh" | "atanh" | "exp" | "log" | "ln" | "log2" | "log10" | "sqrt" | "cbrt" | "erf" | "erfc" | "abs" | "sign" | "step" | "floor" | "ceil" | "+" | "-" | "*" | "/" | "^" | "pow" | "atan2" | "min" | "max";

export type FormulaStep = { "number": number } | "position" | "time" | { "coordinate": number } | { "apply": FormulaOperation };

export type FrequencyGeometry = { "layers": { breaks: Floats, regions: Array<number>, } } | { "shapes": { shapes: Array<DrawnShape>, background: number, } } | { "mesh": { table: MeshTable, holes: number | null, } };

export type FrequencyMethod = {
/**
 * Fourier series in the angle, for concentric circles.
 */
fourier: boolean, boundary: OpenBoundary | null, domain: Outline | null, rays: Rays | null,
/**
 * Of the normal rays at the domain's vertices; the last may be left out.
 */
directions: Array<Vector>, form: PoleForm, order: number | null, spacing: number | null, grading: number | null,
/**
 * The unknowns along each ray; for a layer, the degree.
 */
modes: number | null, kappa0: [number, number] | null,
/**
 * The propagating and the evanescent wavenumbers that the pole condition is tuned for.
 */
spectrum: [[number, number], [number, number]] | null, thickness: number | null, damping: number | null, compression: number | null, power: number | null, };

export type FrequencyOverview = {
/**
 * None if walls close the structure.
 */
boundary: OpenBoundary | null, rays: Rays | null, sizes: FrequencySizes, places: FieldPlaces, warnings: Array<Warning>, };

export type FrequencySetup = { regions: Array<RegionFilling>, geometry: FrequencyGeometry, method: FrequencyMethod, tolerance: number, probes: FieldProbes, };

export type FrequencySizes = { unknowns: number, cells: number,
/**
 * The highest.
 */
order: number, modes: number | null, kappa0: [number, number] | null,
/**
 * Of the worst mode, as predicted for the pole condition.
 */
reflection: number | null, };

export type GuidePort = {
/**
 * The middle of the guide where it passes the origin, and the way out.
 */
through: Vector, direction: Vector, width: number, };

export type HelmholtzRequest = {
/**
 * The points along each axis; the first runs fastest.
 */
sides: Array<number>, wavenumber: number,
/**
 * Asks for this many eigenvalues nearest zero, in place of the solution for a right side of ones.
 */
eigenvalues: number | null, };

export type Incident = "nothing" | { "planeWaves": Array<Vector> } | { "pointSource": Vector } | { "mode": { port: number, order: number, } };

export type Incoming = { side: number, energy: number, wavenumber: number, amplitude: number, };

export type LatticeDensity = { values: Floats, error: number, };

export type LatticeDrive = { frequencies: Floats, leads: ComplexArray,
/**
 * On the diagonal.
 */
sites: Entries,
/**
 * The energy gained from row to column.
 */
bonds: Entries, };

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

export type LatticeOscillation = { occupation: ComplexArray, inflow: ComplexArray,
/**
 * From row to column of each entry off the diagonal.
 */
flow: ComplexArray,
/**
 * `[to][from]`.
 */
admittance: Array<ComplexArray>, error: number, };

export type LatticeOutputs = { scatteringMatrix: boolean, shotNoise: boolean, waveFunctions: boolean, localDensityOfStates: boolean, bondCurrents: boolean, };

export type LatticeRequest = { size: number,
/**
 * One of each Hermitian pair.
 */
hamiltonian: Entries, leads: Array<LatticeLead>, energies: Floats, outputs: LatticeOutputs, reservoirs: LatticeReservoirs | null, drive: LatticeDrive | null,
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

export type LatticeResponse = { solver: LatticeSolver, points: Array<LatticeSample>, transport: LatticeTransport | null, density: LatticeDensity | null, ac: Array<LatticeOscillation> | null, boundStates: Array<LatticeEigenstate> | null, levels: Array<LatticeEigenstate> | null,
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

export type LayerBudget = {
/**
 * `ε₀`, `ε₁`, `ε₂`, and the last two together.
 */
interior: number, width: number, discrete: number, reflection: number,
/**
 * `C`, if it was needed.
 */
constant: number | null, };

export type LayerForm = "absorbing-layer" | "pml" | "symmetric-pml";

export type LayerResponse = {
/**
 * Reflected and transmitted.
 */
amplitudes: ComplexArray,
/**
 * Reflected, transmitted and absorbed.
 */
shares: [number, number, number], };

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

export type LineLayer = { form: LayerForm, thickness: number, damping: number, power: number,
/**
 * `γ`.
 */
angle: number, };

export type LineScheme = "elements" | "galerkin" | "hermite" | "differences" | "numerov" | "box";

export type LocalDensity = { energy: Floats,
/**
 * One array over the probes per energy.
 */
values: Array<Floats>, };

export type Medium = { measure: MediumMeasure, value: ComplexField, permeability: ComplexField, exchanged: boolean, };

export type MediumMeasure = "permittivity" | "index" | "speed";

export type MeshBlock = {
/**
 * 2 for lines, 3 or 4 for cells.
 */
corners: number, order: number,
/**
 * For each element its corners, and then the `order - 1` equally spaced inner nodes of each side; from 0.
 */
nodes: Floats,
/**
 * The region of cells, or what lies beyond lines.
 */
label: number, };

export type MeshTable = {
/**
 * Pairs of x and y.
 */
points: Floats, blocks: Array<MeshBlock>, };

export type ModeEvidence = { sensitivity: number, condition: number,
/**
 * Of Hardy's coefficients: for a wave along the rays, and in the plane for the recurrence of the whole boundary.
 */
rate: number | null, boundaryRate: number | null, tail: number,
/**
 * How far the last refinement moved it, relatively; and its imaginary part, absolutely.
 */
drift: number, lossDrift: number, };

export type NumerovClosure = "c4tbc" | "d4tbc" | "adtbc";

export type OpenBoundary = "dtn" | "hardy" | "pml" | "pal" | "polynomial-pml" | "unbounded-pml" | "pole";

export type Outline = { "ellipse": { center: Vector, radii: [number, number], angle: number, } } | { "polygon": { vertices: Array<Vector>, } } | { "star": { center: Vector, radius: Piecewise, joints: Array<number>, } };

export type PacketFrame = {
/**
 * At the probes, one band after the other.
 */
psi: ComplexArray, probabilities: Floats, outflow: [number, number], current: [number, number],
/**
 * The part of the outflow that was too fast to follow.
 */
unresolved: number, position: number, wavenumber: number, energy: number, potentialEnergy: number, error: number, };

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

export type PacketMethodUsed = { "sizes": PacketSizes } | { "recipe": SettledRecipe };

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
inputError: number, method: PacketMethod,
/**
 * Takes the place of `method`.
 */
recipe: Recipe | null, };

export type PacketResponse = { method: PacketMethodUsed, probes: Floats, frames: Array<PacketFrame>, leadBands: PacketLeadBands | null,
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

export type PoleCondition = {
/**
 * The unknowns beyond the boundary value.
 */
modes: number, s0: [number, number],
/**
 * Each unknown has an `s₀` of its own, and they fall evenly by this factor.
 */
span: number, };

export type PoleForm = "recurrence" | "pade" | "layer";

export type PoleWish = { modes: number | null, s0: [number, number] | null, span: number | null, };

export type PortModes = {
/**
 * The port and the order of each.
 */
names: Array<[number, number]>, propagation: ComplexArray, outgoing: ComplexArray,
/**
 * A row for each outgoing mode.
 */
matrix: ComplexArray | null, };

export type PotentialTerm = { imaginary: boolean, scale: number, surface: Surface, };

export type PowerBalance = { supplied: number, guided: number, radiated: number, absorbed: number, };

export type RationalSymbol = { constant: number, slope: number,
/**
 * Each `[a, d]`.
 */
terms: Array<[number, number]>, };

export type Rays = "radial" | "normal" | "wedges";

export type RealField = { "constant": number } | { "formula": Array<FormulaStep> } | { "profile": Piecewise } | { "grid": { axes: Array<Floats>, values: Floats, degree: number, } };

export type Recipe = { scheme: LineScheme,
/**
 * The degree or the order.
 */
size: number | null, spacing: number | null, stepper: RecipeStepper, stages: number, step: number | null, referenceEnergy: number | null, boundary: RecipeBoundary,
/**
 * The steps remembered, the factors of a product, the order of a Padé condition, or the cells of a tail.
 */
count: number | null, wavenumbers: [Array<number>, Array<number>] | null,
/**
 * The wavenumber of a Padé condition, in time.
 */
course: Piecewise | null, cellDegree: number, tailSpacing: number | null, symbol: RationalSymbol | null, thickness: number | null, damping: number | null, power: number | null, angle: number,
/**
 * The relative error that a layer is matched to.
 */
target: number | null, pole: PoleWish,
/**
 * Without it there is no error estimate, and no refinement.
 */
audited: boolean, };

export type RecipeBoundary = "exact" | "truncated" | "quadrature" | "mayfield" | "baskakov-popov" | "wall" | "absorbing-layer" | "pml" | "symmetric-pml" | "robin" | "robin-product" | "rational" | "pade" | "interpolant" | "prony" | "pole";

export type RecipeExterior = { "boundary": "exact" } | { "boundary": "truncated", memory: number, } | { "boundary": "quadrature" } | { "boundary": "mayfield" } | { "boundary": "baskakov-popov" } | { "boundary": "wall", thickness: number, } | { "boundary": "layer", layer: LineLayer, budget: LayerBudget, } | { "boundary": "product", wavenumbers: [Array<number>, Array<number>], } | { "boundary": "rational", symbol: RationalSymbol, } | { "boundary": "pade", order: number, degree: number, wavenumbers: [Array<number>, Array<number>], } | { "boundary": "tail", cells: number, spacing: number, adaptive: boolean, wavenumbers: [Array<number>, Array<number>], } | { "boundary": "pole", pole: PoleCondition, };

export type RecipeStepper = "gauss" | "radau" | "triple-jump" | "explicit";

export type RegionFilling = { "medium": Medium } | { "wall": Wall };

export type RejectionReason = "moves-with-boundary" | "exterior-unconverged" | "ill-conditioned" | "moves-with-mesh";

export type Reply = { "solved": Response } | { "failed": Failure };

export type Request = { "heterostructure": LayeredRequest } | { "device": DeviceRequest } | { "wavepacket": PacketRequest } | { "wavepacketStream": PacketRequest } | "nextFrame" | { "boxPacket": BoxRequest } | { "boxPacketStream": BoxRequest } | "nextBoxFrame" | { "beam": BeamRequest } | { "transient": TransientRequest } | { "lattice": LatticeRequest } | { "antenna": AntennaRequest } | { "acRecursion": AcRecursionRequest } | { "scattering": ScatteringRequest } | { "resonances": ResonanceRequest } | { "solidScattering": SolidScatteringRequest } | { "solidResonances": SolidResonanceRequest } | { "convolution": ConvolutionRequest } | { "helmholtz": HelmholtzRequest };

export type Reservoirs = { thermalEnergy: number, transverseMass: number, filling: Filling, };

export type Resonance = { energy: number, width: number, error: number, };

export type ResonanceRequest = { setup: FrequencySetup, window: ResonanceWindow, };

export type ResonanceResponse = { overview: FrequencyOverview, values: Array<Eigenvalue>,
/**
 * Of the values that were accepted, or should have been.
 */
error: number, };

export type ResonanceWindow = { re: [number, number], im: [number, number], };

export type Response = { "heterostructure": LayeredResponse } | { "device": DeviceResponse } | { "wavepacket": PacketResponse } | { "boxPacket": BoxResponse } | { "beam": BeamResponse } | { "transient": TransientResponse } | { "lattice": LatticeResponse } | { "antenna": AntennaResponse } | { "acRecursion": ComplexArray } | { "scattering": ScatteringResponse } | { "resonances": ResonanceResponse } | { "solidScattering": SolidScatteringResponse } | { "solidResonances": SolidResonanceResponse } | { "convolution": ComplexArray } | { "helmholtz": ComplexArray };

export type SampledAxis = { ends: Floats, degree: number, };

export type ScatteringRequest = { setup: FrequencySetup, wavenumbers: Floats, incident: Incident, farField: Array<Vector>, };

export type ScatteringResponse = { overview: FrequencyOverview, ports: Array<GuidePort>,
/**
 * By wavenumber, and then by plane wave.
 */
points: Array<ScatteringValues>, };

export type ScatteringStates = { energy: number, fromLeft: ComplexArray | null, fromRight: ComplexArray | null, };

export type ScatteringValues = { wavenumber: number, field: ComplexArray, farField: ComplexArray | null, crossSection: CrossSection | null, power: PowerBalance | null, modes: PortModes | null, layered: LayerResponse | null,
/**
 * How far power fails to be conserved, relatively.
 */
imbalance: number, error: number, };

export type SelfEnergy = "continuum" | "lattice";

export type SettledBoxRecipe = { space: BoxSpace, step: number, referenceEnergy: number, };

export type SettledRecipe = { scheme: SizedScheme, spacing: number, stepper: RecipeStepper, stages: number, step: number, referenceEnergy: number, exterior: RecipeExterior, unknowns: number,
/**
 * Of an explicit stepper.
 */
stableStep: number | null,
/**
 * Whether the error could be measured.
 */
audited: boolean, };

export type ShapeFigure = { "bounded": Outline } | { "strip": { origin: Vector, direction: Vector, across: [number, number], endless: boolean, } };

export type SizedScheme = { kind: LineScheme,
/**
 * The degree of elements, or the order of a scheme on a grid.
 */
size: number, };

export type SolidBlock = {
/**
 * The barycentric coordinates of an element's nodes, times the order: corners first, and all on the edges at least.
 */
places: Array<[number, number, number, number]>,
/**
 * Of each element in turn, from 0.
 */
nodes: Floats, region: number, };

export type SolidBoundary = "hardy" | "absorbing";

export type SolidEquation = "acoustic" | "mixed" | "maxwell";

export type SolidFigure = { "sphere": { center: Triple, radius: number, } } | { "box": { low: Triple, high: Triple, } };

export type SolidFilling = { "medium": Medium } | { "wall": SolidWall };

export type SolidGeometry = { "shapes": { shapes: Array<SolidShape>, background: number, domain: SolidFigure | null, } } | { "mesh": { table: SolidTable, holes: number | null, } };

export type SolidMethod = { boundary: SolidBoundary,
/**
 * The degree of H¹. The other spaces converge like its gradient.
 */
order: number | null,
/**
 * Whether H(curl) and H(div) hold all polynomials of degree `order`: Nédélec's second kind.
 */
complete: boolean,
/**
 * The longest edge where the index is at most one. Elsewhere it is divided by the index.
 */
spacing: number | null, grading: number | null, margin: number | null,
/**
 * The unknowns along each ray besides the one on the boundary.
 */
modes: number | null,
/**
 * Without a unit: it compares with the wavenumber times the distance from the apex to the boundary.
 */
kappa0: [number, number] | null,
/**
 * The ratio by which the modes' own `κ₀` fall, about `kappa0`. If that is given, the default is one.
 */
span: number | null, apex: Triple | null, };

export type SolidOverview = { method: SolidMethod,
/**
 * Whether the structure has an open boundary.
 */
isOpen: boolean, unknowns: number, cells: number,
/**
 * In bytes, as estimated.
 */
memory: number, warnings: Array<Warning>, };

export type SolidPower = { supplied: number, radiated: number, absorbed: number, };

export type SolidResonanceRequest = { setup: SolidSetup, window: ResonanceWindow, };

export type SolidResonanceResponse = { overview: SolidOverview, values: Array<Eigenvalue>,
/**
 * Of the values that were accepted, or should have been.
 */
error: number, };

export type SolidScatteringRequest = { setup: SolidSetup, wavenumbers: Floats,
/**
 * Each is solved for by itself: any number of plane waves, or one other. With none, the walls' data drive the field.
 */
sources: Array<SolidSource>,
/**
 * Triples of coordinates of unit vectors.
 */
farField: Floats, };

export type SolidScatteringResponse = { overview: SolidOverview,
/**
 * By wavenumber, and then by source.
 */
points: Array<SolidValues>, };

export type SolidSetup = { equation: SolidEquation, regions: Array<SolidFilling>, geometry: SolidGeometry, method: SolidMethod, tolerance: number,
/**
 * The bytes that the job may take, if that is less than the host allows.
 */
memory: number | null,
/**
 * Triples of coordinates. The fields at `plots` follow those at `probes`, and do not count in the error.
 */
probes: Floats, plots: Floats, };

export type SolidShape = {
/**
 * Its place in the problem.
 */
name: string, figure: SolidFigure, region: number, };

export type SolidSource = { "planeWave": { direction: Triple, amplitude: [[number, number], [number, number], [number, number]], } } | { "monopole": { position: Triple, } } | { "electricDipole": { position: Triple, moment: [[number, number], [number, number], [number, number]], } } | { "magneticDipole": { position: Triple, moment: [[number, number], [number, number], [number, number]], } };

export type SolidTable = {
/**
 * x, y and z of each.
 */
points: Floats, blocks: Array<SolidBlock>,
/**
 * The triangles of walls, with three nodes each, and the region of each wall.
 */
walls: Array<[Floats, number]>, };

export type SolidValues = { wavenumber: number,
/**
 * The total field: zero in walls, and NaN in plots beyond the mesh if the exterior is not one medium.
 */
field: ComplexArray,
/**
 * The factor of `exp(iknr) / r`: in the scattered field for a plane wave, and otherwise in the total one.
 */
farField: ComplexArray | null, crossSection: CrossSection | null, power: SolidPower | null,
/**
 * How far power fails to be conserved, relatively.
 */
imbalance: number, error: number, };

export type SolidWall = { admittance: [number, number] | null, data: SolidWallData | null, };

export type SolidWallData = { "components": Array<ComplexField> } | { "traceOf": SolidSource };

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

export type TensorFunction = { "formula": Array<FormulaStep> } | { "samples": { axes: Array<SampledAxis>, values: Floats, } };

export type TransientFrame = { u: Floats,
/**
 * `∂ₜu` of a wave, or nothing.
 */
rate: Floats,
/**
 * `∫u` over the window, and for a wave `½∫(u̇² + Nu'² + Vu²)`.
 */
integral: number, energy: number, error: number, };

export type TransientMethod = { scheme: LineScheme | null,
/**
 * The degree or the order.
 */
size: number | null, spacing: number | null, stepper: TransientStepper | null, stages: number | null, step: number | null, growth: number | null, pole: PoleWish, };

export type TransientRequest = { model: WaveModel,
/**
 * Whether the time derivative is the second.
 */
wave: boolean, rateTime: number,
/**
 * Rising, from 0 on.
 */
times: Floats, probes: Floats | null, tolerance: number,
/**
 * What the approximation of the input adds to the error.
 */
inputError: number,
/**
 * Absent if nothing about it is given.
 */
method: TransientMethod | null, };

export type TransientResponse = { sizes: TransientSizes, probes: Floats, frames: Array<TransientFrame>, };

export type TransientSizes = { scheme: SizedScheme, spacing: number, stepper: TransientStepper, stages: number, step: number,
/**
 * A step may be longer, up to this part of the time that has passed.
 */
growth: number, pole: PoleCondition,
/**
 * Of leapfrog.
 */
stableStep: number | null, };

export type TransientStepper = "gauss" | "radau" | "leapfrog";

export type Triple = [number, number, number];

export type UniformScheme = { "numerov": NumerovClosure } | "sixthOrder" | { "differences": SelfEnergy } | "elements";

export type Vector = [number, number];

export type Wall = { admittance: [number, number] | null, data: ComplexField | null, };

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
