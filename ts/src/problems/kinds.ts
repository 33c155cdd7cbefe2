/** The kinds of problem. A new kind is one more entry in each table here. */
import * as z from "zod";
import { prepareAntenna } from "./antenna/prepare.js";
import type { AntennaResult } from "./antenna/result.js";
import { type AntennaProblem, antennaSchema } from "./antenna/schema.js";
import { prepareBeam } from "./beam/prepare.js";
import type { BeamResult } from "./beam/result.js";
import { type BeamProblem, beamSchema } from "./beam/schema.js";
import { prepareBoxPacket } from "./box-packet/prepare.js";
import type { BoxPacketResult } from "./box-packet/result.js";
import { type BoxPacketProblem, boxPacketSchema, isBox } from "./box-packet/schema.js";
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
  wavepacket: { problem: WavepacketProblem | BoxPacketProblem; result: WavepacketResult | BoxPacketResult };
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
/** The result of this very problem: a wave packet's depends on its number of axes. */
export type ResultOf<P extends Problem> = P extends { kind: "wavepacket"; domain: { y: unknown } }
  ? BoxPacketResult
  : P extends { kind: "wavepacket" }
    ? WavepacketResult
    : Result<P["kind"]>;

interface Entry<K extends Kind> {
  schema: z.ZodType<Problem<K>>;
  /** Where `schema` is a union: the member that an input is meant for, whose errors are the telling ones. */
  memberFor?(input: unknown): z.ZodType<Problem<K>>;
  prepare(problem: Problem<K>): Job<Result<K>>;
}

export const kinds: { [K in Kind]: Entry<K> } = {
  heterostructure: { schema: heterostructureSchema, prepare: prepareHeterostructure },
  device: { schema: deviceSchema, prepare: prepareDevice },
  wavepacket: {
    schema: z.union([wavepacketSchema, boxPacketSchema]),
    memberFor: (input) => (isBox(input) ? boxPacketSchema : wavepacketSchema),
    prepare: (problem) => (isBox(problem) ? prepareBoxPacket(problem) : prepareWavepacket(problem)),
  },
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
  const entry: Entry<K> = kinds[kind];
  return entry.prepare(validate(entry.memberFor?.(problem) ?? entry.schema, problem));
}

export function prepare(problem: unknown): Job<Result> {
  return prepareKind(validate(kindSchema, problem).kind, problem);
}
