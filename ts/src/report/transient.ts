import type { Table } from "../io/result-files.js";
import type { TransientFrame, TransientResult } from "../problems/transient/result.js";
import type { TransientProblem } from "../problems/transient/schema.js";
import { animationFigure, type Film, filmTimes, mapFigure } from "./film.js";
import { lineFigure } from "./lines.js";
import { type Figure, short, type View } from "./view.js";

/** Finer than a figure shows. */
const FILM_TOLERANCE = 1e-3;

function latest({ frames }: TransientResult): TransientFrame {
  return frames.reduce((last, frame) => (frame.time > last.time ? frame : last));
}

export function transientFilm(
  problem: TransientProblem,
  result: TransientResult,
): TransientProblem | undefined {
  const times = filmTimes(problem.times, problem.probes, latest(result).time);
  const sizes = problem.method
    ? { method: result.method }
    : { tolerance: Math.max(FILM_TOLERANCE, problem.tolerance ?? 0) };
  return times === undefined ? undefined : { ...problem, times, probes: undefined, ...sizes };
}

function tables({ frames, x }: TransientResult): Table[] {
  const ofWaves = (name: string): string[] => (frames[0].rate ? [name] : []);
  return [
    {
      name: "frames",
      columns: ["time", "integral", "error", ...ofWaves("energy")],
      rows: frames.map(({ time, integral, error, energy }) => [
        time,
        integral,
        error,
        ...(energy === undefined ? [] : [energy]),
      ]),
    },
    {
      name: "field",
      columns: ["time", "x", "u", ...ofWaves("rate")],
      rows: frames.flatMap(({ time, u, rate }) =>
        Array.from(x, (at, i) => [time, at, u[i], ...(rate ? [rate[i]] : [])]),
      ),
    },
  ];
}

function figures(dense: TransientResult): Figure[] {
  const { frames, x } = dense;
  const film: Film = {
    x,
    frames: frames.map(({ time, u }) => ({ time, values: u })),
    labels: { x: "x", time: "t", values: "u" },
  };
  const [title, y] = frames[0].rate ? ["Energy inside", "Energy"] : ["Amount inside", "∫u dx"];
  const course = {
    label: "",
    x: frames.map(({ time }) => time),
    y: frames.map(({ energy, integral }) => energy ?? integral),
  };
  const over =
    latest(dense).time > 0
      ? [mapFigure("Space and time", film), lineFigure(title, { x: "t", y }, [course])]
      : [];
  return [animationFigure("The field", film), ...over];
}

export function transientView(_: TransientProblem, result: TransientResult, film: TransientResult): View {
  const { time, integral, energy } = latest(result);
  const findings: View["findings"] = [
    ["Frames", `${result.frames.length}, up to t = ${short(time)}; at the last:`],
    ["Inside", `integral ${short(integral)}${energy === undefined ? "" : `, energy ${short(energy)}`}`],
  ];
  if (result.stableStep) findings.push(["Stable step", `below ${short(result.stableStep)}`]);
  return { findings, tables: tables(result), figures: figures(film) };
}
