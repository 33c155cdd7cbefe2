import type { Kind, Problem, Result } from "../problems/kinds.js";
import { beamFilm, beamView } from "./beam.js";
import { heterostructureView } from "./heterostructure.js";
import { latticeView } from "./lattice.js";
import type { View } from "./view.js";
import { wavepacketFilm, wavepacketView } from "./wavepacket.js";

interface Viewer<K extends Kind> {
  /** The problem to solve for the figures, if the result has too few times or positions to draw them. */
  film?(problem: Problem<K>, result: Result<K>): Problem<K> | undefined;
  view(problem: Problem<K>, result: Result<K>, film: Result<K>): View;
}

const VIEWERS: { [K in Kind]: Viewer<K> } = {
  heterostructure: { view: (_, result) => heterostructureView(result) },
  wavepacket: { film: wavepacketFilm, view: wavepacketView },
  beam: { film: beamFilm, view: beamView },
  lattice: { view: latticeView },
};

function setting([name, value]: [string, unknown]): string {
  if (typeof value === "object") return `${name}: ${(value as ArrayLike<number>).length} given`;
  return `${name}: ${typeof value === "number" ? Number(value.toPrecision(6)) : value}`;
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
  const findings: View["findings"] = [
    [
      "Status",
      `${result.converged ? "converged" : "NOT CONVERGED"}, estimated error ${result.error.toExponential(1)}`,
    ],
    ["Method", `{ ${Object.entries(result.method).map(setting).join(", ")} } on ${result.backend}`],
  ];
  return { ...view, findings: [...findings, ...view.findings] };
}
