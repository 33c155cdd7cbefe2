import type { Table } from "../io/result-files.js";
import { mediumOf } from "../problems/beam/medium.js";
import type { BeamPlane, BeamResult } from "../problems/beam/result.js";
import type { BeamProblem } from "../problems/beam/schema.js";
import { windowOf } from "../problems/waves/window.js";
import { animationFigure, density, type Film, filmTimes, mapFigure } from "./film.js";
import { lineFigure } from "./lines.js";
import { type Figure, short, type View } from "./view.js";

const LABELS = { x: "x (µm)", time: "z (µm)", values: "|u|²" };
/** Finer than a figure shows. */
const FILM_TOLERANCE = 3e-3;

function farthest({ planes }: BeamResult): BeamPlane {
  return planes.reduce((last, plane) => (plane.z > last.z ? plane : last));
}

export function beamFilm(problem: BeamProblem, result: BeamResult): BeamProblem | undefined {
  const distances = filmTimes(problem.distances, problem.probes, farthest(result).z);
  const tolerance = result.method.scheme === "theta" ? FILM_TOLERANCE : problem.tolerance;
  return distances === undefined
    ? undefined
    : { ...problem, distances, probes: undefined, method: result.method, tolerance };
}

function tables({ planes, x }: BeamResult): Table[] {
  return [
    {
      name: "planes",
      columns: ["z (um)", "power", "center (um)", "reference index", "phase", "error"],
      rows: planes.map(({ z, power, center, referenceIndex, phase, error }) => [
        z,
        power,
        center,
        referenceIndex,
        phase,
        error,
      ]),
    },
    {
      name: "field",
      columns: ["z (um)", "x (um)", "re", "im"],
      rows: planes.flatMap(({ z, field }) =>
        Array.from(x, (position, i) => [z, position, field.re[i], field.im[i]]),
      ),
    },
  ];
}

function figures(problem: BeamProblem, dense: BeamResult): Figure[] {
  const { planes, x } = dense;
  const [index] = mediumOf(problem, windowOf(problem), farthest(dense).z).index;
  const film: Film = {
    x,
    frames: planes.map(({ z, field }) => ({ time: z, values: density(field, x.length) })),
    labels: LABELS,
    backdrop: { name: "index", moving: index.moving, at: index.at },
  };
  const course = (title: string, y: string, value: (plane: BeamPlane) => number): Figure =>
    lineFigure(title, { x: LABELS.time, y }, [
      { label: "", x: planes.map(({ z }) => z), y: planes.map(value) },
    ]);
  const all = [
    farthest(dense).z > 0 && mapFigure("Intensity", film),
    animationFigure("Cross-section", film),
    course("Power in the window", "∫|u|² dx (µm)", ({ power }) => power),
    planes.some(({ referenceIndex }) => referenceIndex !== planes[0].referenceIndex) &&
      course("Reference index", "n₀", (plane) => plane.referenceIndex),
  ];
  return all.filter((figure) => figure !== false);
}

export function beamView(problem: BeamProblem, result: BeamResult, film: BeamResult): View {
  const { z, power, center, referenceIndex } = farthest(result);
  const findings: View["findings"] = [
    ["Planes", `${result.planes.length}, up to z = ${short(z)} µm in ${result.steps} steps; at the last:`],
    [
      "Power",
      `${short(power / film.planes[0].power)} of the launched power is in the window, centred at ${short(center)} µm`,
    ],
    ["Reference", `index ${short(referenceIndex)}`],
  ];
  return {
    findings,
    get tables() {
      return tables(result);
    },
    figures: figures(problem, film),
  };
}
