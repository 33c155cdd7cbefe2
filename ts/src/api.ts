/** The public names that are the same in Node and in the browser. */
export type { BackendName, Progress } from "./backend/backend.js";
export type { SolveOptions } from "./connection.js";
export { type ErrorCode, SommerfeldError } from "./errors.js";
export { readGmsh } from "./io/gmsh/read.js";
export { readWannier90 } from "./io/wannier90.js";
export type { BeamPlane, BeamResult } from "./problems/beam/result.js";
export type { BeamProblem } from "./problems/beam/schema.js";
export type { ComplexArray, Warning } from "./problems/common.js";
export type { MeshData } from "./problems/frequency/mesh-data.js";
export type { HeterostructurePoint, HeterostructureResult } from "./problems/heterostructure/result.js";
export type { HeterostructureProblem, Layer } from "./problems/heterostructure/schema.js";
export type { Problem, Result } from "./problems/kinds.js";
export { buildLattice } from "./problems/lattice/build/device.js";
export type { LatticeBuild } from "./problems/lattice/build/schema.js";
export type { LatticePoint, LatticeResult, LatticeState } from "./problems/lattice/result.js";
export type { LatticeProblem } from "./problems/lattice/schema.js";
export type { StreamedFrame, WavepacketFrame, WavepacketResult } from "./problems/wavepacket/result.js";
export type { WavepacketProblem } from "./problems/wavepacket/schema.js";
