import type { BoxPacketResult } from "../problems/box-packet/result.js";
import { isBox } from "../problems/box-packet/schema.js";
import type { Kind, Problem, Result } from "../problems/kinds.js";
import type { WavepacketResult } from "../problems/wavepacket/result.js";
import { antennaView } from "./antenna.js";
import { beamFilm, beamView } from "./beam.js";
import { boxFilm, boxView } from "./box-packet.js";
import { deviceView } from "./device.js";
import { heterostructureView } from "./heterostructure.js";
import { latticeView } from "./lattice.js";
import { resonancesFilm, resonancesView } from "./resonances.js";
import { scatteringFilm, scatteringView } from "./scattering.js";
import { transientFilm, transientView } from "./transient.js";
import type { View } from "./view.js";
import { wavepacketFilm, wavepacketView } from "./wavepacket.js";

interface Viewer<K extends Kind> {
  /** The problem to solve for the figures, if the result has too few times or positions to draw them. */
  film?(problem: Problem<K>, result: Result<K>): Problem<K> | undefined;
  view(problem: Problem<K>, result: Result<K>, film: Result<K>): View;
}

const VIEWERS: { [K in Kind]: Viewer<K> } = {
  heterostructure: { view: (_, result) => heterostructureView(result) },
  device: { view: deviceView },
  wavepacket: {
    film: (problem, result) =>
      isBox(problem)
        ? boxFilm(problem, result as BoxPacketResult)
        : wavepacketFilm(problem, result as WavepacketResult),
    view: (problem, ...results) =>
      isBox(problem)
        ? boxView(problem, ...(results as [BoxPacketResult, BoxPacketResult]))
        : wavepacketView(problem, ...(results as [WavepacketResult, WavepacketResult])),
  },
  beam: { film: beamFilm, view: beamView },
  transient: { film: transientFilm, view: transientView },
  lattice: { view: latticeView },
  antenna: { view: antennaView },
  scattering: { film: scatteringFilm, view: scatteringView },
  resonances: { film: resonancesFilm, view: resonancesView },
};

/** A longer list in a method is only counted. */
const MAX_LISTED = 4;

/** A method, or a part of one, on one line as in a problem file. */
export function setting(value: unknown): string {
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if ("length" in value) {
    const list = Array.from(value as ArrayLike<unknown>);
    return list.length > MAX_LISTED ? `${list.length} given` : `[${list.map(setting).join(", ")}]`;
  }
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return `{ ${entries.map(([name, entry]) => `${name}: ${setting(entry)}`).join(", ")} }`;
}

/** The view of a result, led by the findings that every kind has. */
export async function viewOf<K extends Kind>(
  problem: Problem<K>,
  result: Result<K> & { kind: K },
  solve: (problem: Problem<K>) => Promise<Result<K>>,
): Promise<View> {
  const viewer: Viewer<K> = VIEWERS[result.kind];
  const film = viewer.film?.(problem, result);
  const view = viewer.view(problem, result, film ? await solve(film) : result);
  view.findings.unshift(
    [
      "Status",
      `${result.converged ? "converged" : "NOT CONVERGED"}, estimated error ${result.error.toExponential(1)}`,
    ],
    ["Method", `${setting(result.method)} on ${result.backend}`],
  );
  return view;
}
