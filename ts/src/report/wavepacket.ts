import type { Table } from "../io/result-files.js";
import { potentialOf, realPart } from "../problems/wavepacket/potential.js";
import type { WavepacketFrame as Frame, WavepacketResult } from "../problems/wavepacket/result.js";
import type { WavepacketProblem } from "../problems/wavepacket/schema.js";
import { windowOf } from "../problems/waves/window.js";
import { animationFigure, density, type Film, filmTimes, latest, mapFigure } from "./film.js";
import { lineFigure, PALETTE } from "./lines.js";
import { type Figure, short, type View } from "./view.js";

const LABELS = {
  atomic: { x: "x", time: "t", values: "|ψ|²", energy: "Energy", wavenumber: "k", current: "Current" },
  nano: {
    x: "x (nm)",
    time: "t (fs)",
    values: "|ψ|² (1/nm)",
    energy: "Energy (eV)",
    wavenumber: "k (1/nm)",
    current: "Current (1/fs)",
  },
};

export function wavepacketFilm(
  problem: WavepacketProblem,
  result: WavepacketResult,
): WavepacketProblem | undefined {
  const times = filmTimes(problem.times, problem.probes, latest(result.frames).time);
  return times === undefined ? undefined : { ...problem, times, probes: undefined, method: result.method };
}

export function layerFindings({ layer }: Pick<WavepacketResult, "layer">): View["findings"] {
  if (!layer) return [];
  const [width, discrete, interior] = [layer.width, layer.discrete, layer.interior].map((error) =>
    short(error),
  );
  return [
    [
      "Layer",
      `returns ${width} from its wall and reflects ${discrete}, for an interior error of ${interior}`,
    ],
  ];
}

function findings(result: WavepacketResult): View["findings"] {
  const [{ time, probability, outflow, current, position, momentum, energy }, { incoming }] = [
    latest(result.frames),
    result,
  ];
  const lines: View["findings"] = [
    [
      "Frames",
      `${result.frames.length}, up to t = ${short(time)}${result.units === "nano" ? " fs" : ""}; at the last:`,
    ],
    [
      "Inside",
      `probability ${short(probability)}, position ${short(position)}, momentum ${short(momentum)}, energy ${short(energy)}`,
    ],
    ["Outflow", `${short(outflow.left)} to the left, ${short(outflow.right)} to the right`],
  ];
  if (result.stableStep) lines.push(["Stable step", `below ${short(result.stableStep)}`]);
  lines.push(...layerFindings(result));
  if (incoming)
    lines.push([
      "Current",
      `${short(current.left / incoming.current)} of the incoming one at the left edge, ${short(current.right / incoming.current)} at the right`,
    ]);
  return lines;
}

function tables({ frames, x, leadBands }: WavepacketResult): Table[] {
  const all: Table[] = [
    {
      name: "frames",
      columns: [
        "time",
        "probability",
        "outflow left",
        "outflow right",
        "current left",
        "current right",
        "position",
        "momentum",
        "energy",
        "potential energy",
        "error",
      ],
      rows: frames.map(
        ({ time, probability, outflow, current, position, momentum, energy, potentialEnergy, error }) => [
          ...[time, probability, outflow.left, outflow.right, current.left, current.right],
          ...[position, momentum, energy, potentialEnergy, error],
        ],
      ),
    },
    {
      name: "psi",
      columns: ["time", "band", "x", "re", "im"],
      rows: frames.flatMap(({ time, psi }) =>
        Array.from(psi.re, (re, i) => [time, Math.floor(i / x.length), x[i % x.length], re, psi.im[i]]),
      ),
    },
  ];
  const levels = (side: "left" | "right"): Table["rows"] =>
    (leadBands?.[side] ?? []).flatMap((band, n) =>
      Array.from(band, (energy, i) => [side, n, leadBands?.wavenumber[i], energy]),
    );
  return leadBands
    ? [
        ...all,
        {
          name: "bands",
          columns: ["lead", "band", "wavenumber", "energy"],
          rows: [...levels("left"), ...levels("right")],
        },
      ]
    : all;
}

function bandFigure({ leadBands, units }: WavepacketResult): Figure | false {
  if (!leadBands) return false;
  const sides = (["left", "right"] as const).filter((side) => leadBands[side]);
  const lines = sides.flatMap((side, i) =>
    (leadBands[side] ?? []).map((y) => ({
      label: `${side} lead`,
      color: PALETTE[i],
      x: leadBands.wavenumber,
      y,
    })),
  );
  return (
    sides.length > 0 &&
    lineFigure("Bands of the leads", { x: LABELS[units].wavenumber, y: LABELS[units].energy }, lines)
  );
}

function figures(problem: WavepacketProblem, result: WavepacketResult, dense: WavepacketResult): Figure[] {
  const [{ frames, x, incoming }, labels] = [dense, LABELS[result.units]];
  const potential = potentialOf(problem, windowOf(problem), latest(dense.frames).time);
  const film: Film = {
    x,
    frames: frames.map(({ time, psi }) => ({ time, values: density(psi, x.length) })),
    labels,
    backdrop: {
      name: "potential",
      moving: !!(potential.re?.moving || potential.bias?.moving),
      at: (at, time) => realPart(potential, at, time),
    },
  };
  const course = (title: string, y: string, lines: Record<string, (frame: Frame) => number>): Figure =>
    lineFigure(
      title,
      { x: labels.time, y },
      Object.entries(lines).map(([label, value]) => ({
        label,
        x: frames.map(({ time }) => time),
        y: frames.map(value),
      })),
    );
  const bands = Array.from(frames[0].bandProbability ?? [], (_, band) => [
    `band ${band}`,
    (frame: Frame) => frame.bandProbability?.[band] ?? 0,
  ]);
  const all = [
    animationFigure("The wave", film),
    latest(dense.frames).time > 0 && mapFigure("Space and time", film),
    !incoming &&
      course("Probability", "Probability", {
        inside: (frame) => frame.probability,
        "out to the left": (frame) => frame.outflow.left,
        "out to the right": (frame) => frame.outflow.right,
      }),
    course("Current at the edges", labels.current, {
      left: (frame) => frame.current.left,
      right: (frame) => frame.current.right,
    }),
    !incoming &&
      course("Energy of the part inside", labels.energy, {
        kinetic: (frame) => frame.kineticEnergy,
        potential: (frame) => frame.potentialEnergy,
      }),
    bands.length > 0 && course("Probability inside, by band", "Probability", Object.fromEntries(bands)),
    bandFigure(result),
  ];
  return all.filter((figure) => figure !== false);
}

export function wavepacketView(
  problem: WavepacketProblem,
  result: WavepacketResult,
  film: WavepacketResult,
): View {
  return {
    findings: findings(result),
    get tables() {
      return tables(result);
    },
    figures: figures(problem, result, film),
  };
}
