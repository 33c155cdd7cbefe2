/** The kinds of problem. A new kind is one more entry in each table here. */
import * as z from "zod";
import { prepareAntenna } from "./antenna/prepare.js";
import type { AntennaResult } from "./antenna/result.js";
import { type AntennaProblem, antennaSchema } from "./antenna/schema.js";
import { prepareBeam } from "./beam/prepare.js";
import type { BeamResult } from "./beam/result.js";
import { type BeamProblem, beamSchema } from "./beam/schema.js";
import type { Job } from "./common.js";
import { prepareDevice } from "./device/prepare.js";
import type { DeviceResult } from "./device/result.js";
import { type DeviceProblem, deviceSchema } from "./device/schema.js";
import { choice, expecting } from "./fields.js";
import { prepareHeterostructure } from "./heterostructure/prepare.js";
import type { HeterostructureResult } from "./heterostructure/result.js";
import { type HeterostructureProblem, heterostructureSchema } from "./heterostructure/schema.js";
import { prepareLattice } from "./lattice/prepare.js";
import type { LatticeResult } from "./lattice/result.js";
import { type LatticeProblem, latticeSchema } from "./lattice/schema.js";
import { prepareResonances } from "./resonances/prepare.js";
import type { ResonancesResult } from "./resonances/result.js";
import { type ResonancesProblem, resonancesSchema } from "./resonances/schema.js";
import { prepareScattering } from "./scattering/prepare.js";
import type { ScatteringResult } from "./scattering/result.js";
import { type ScatteringProblem, scatteringSchema } from "./scattering/schema.js";
import { prepareTransient } from "./transient/prepare.js";
import type { TransientResult } from "./transient/result.js";
import { type TransientProblem, transientSchema } from "./transient/schema.js";
import { validate } from "./validate.js";
import { prepareWavepacket } from "./wavepacket/prepare.js";
import type { WavepacketResult } from "./wavepacket/result.js";
import { type WavepacketProblem, wavepacketSchema } from "./wavepacket/schema.js";

interface Kinds {
  heterostructure: { problem: HeterostructureProblem; result: HeterostructureResult };
  device: { problem: DeviceProblem; result: DeviceResult };
  wavepacket: { problem: WavepacketProblem; result: WavepacketResult };
  beam: { problem: BeamProblem; result: BeamResult };
  transient: { problem: TransientProblem; result: TransientResult };
  lattice: { problem: LatticeProblem; result: LatticeResult };
  antenna: { problem: AntennaProblem; result: AntennaResult };
  scattering: { problem: ScatteringProblem; result: ScatteringResult };
  resonances: { problem: ResonancesProblem; result: ResonancesResult };
}

export type Kind = keyof Kinds;
export type Problem<K extends Kind = Kind> = Kinds[K]["problem"];
export type Result<K extends Kind = Kind> = Kinds[K]["result"];

export const kinds: {
  [K in Kind]: { schema: z.ZodType<Problem<K>>; prepare(problem: Problem<K>): Job<Result<K>> };
} = {
  heterostructure: { schema: heterostructureSchema, prepare: prepareHeterostructure },
  device: { schema: deviceSchema, prepare: prepareDevice },
  wavepacket: { schema: wavepacketSchema, prepare: prepareWavepacket },
  beam: { schema: beamSchema, prepare: prepareBeam },
  transient: { schema: transientSchema, prepare: prepareTransient },
  lattice: { schema: latticeSchema, prepare: prepareLattice },
  antenna: { schema: antennaSchema, prepare: prepareAntenna },
  scattering: { schema: scatteringSchema, prepare: prepareScattering },
  resonances: { schema: resonancesSchema, prepare: prepareResonances },
};

const names = Object.keys(kinds) as [Kind, ...Kind[]];
const kindSchema = z.object({ kind: choice(names) }, expecting("a problem: an object with a kind"));

function prepareKind<K extends Kind>(kind: K, problem: unknown): Job<Result<K>> {
  return kinds[kind].prepare(validate(kinds[kind].schema, problem));
}

export function prepare(problem: unknown): Job<Result> {
  return prepareKind(validate(kindSchema, problem).kind, problem);
}
