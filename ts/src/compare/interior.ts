/** The schemes that a comparison runs on, and the sizes that all rows of a scheme share. */
import { choose } from "../problems/wavepacket/catalogue.js";
import { boundaryFields, type Method } from "../problems/wavepacket/method.js";
import type { Scheme } from "./result.js";
import { type Runner, type Settled, unlessFailure } from "./runner.js";

/** The most work in a run whose sizes are free. A unit takes about 0.1 µs. */
const BUDGET = { elements: 1.5e6, others: 6e5 };
/** With the spacing or the step given, a tight budget would coarsen the other out of all proportion. */
const HALF_FREE = 10;
/** The loosest accuracy that free sizes aim for. */
const LOOSEST = 0.3;
/** Over a long run, differences exceed the budget even then, and err far less. They are coarsened by up to this. */
const MAX_COARSENING = 3;

export interface Interior {
  /** The scheme, the stepper and their sizes. */
  method: Settled["method"];
  /** Unknowns times stages times steps, between walls on the window's edges. */
  work: number;
  x: Float64Array;
}

/** A method's parameters of the boundary, and its scheme, stepper and sizes. */
export function partsOf<Given extends Method>(method: Given): { parameters: Method; interior: Given } {
  const entries = Object.entries(method).filter(
    ([name, value]) => name !== "boundary" && value !== undefined,
  );
  const part = (ofBoundary: boolean): Given =>
    Object.fromEntries(entries.filter(([name]) => name in boundaryFields === ofBoundary)) as Given;
  return { parameters: part(true), interior: part(false) };
}

/** The one that the method pins; or else high-order elements, and the grid that every boundary fits. */
export function schemesOf(method: Method): (Method & { scheme: Scheme })[] {
  const { interior } = partsOf(method);
  if (Object.keys(interior).every((name) => name === "referenceEnergy"))
    return [
      { ...interior, scheme: "elements" },
      { ...interior, scheme: "differences" },
    ];
  const { scheme, stepper, stages } = choose(method);
  return [{ ...interior, scheme, ...(stepper !== "triple-jump" && { stages }) }];
}

/** Falling by half a decade at a time, to the tolerance. */
function accuracies(tolerance: number): number[] {
  const ladder: number[] = [];
  for (let accuracy = LOOSEST; accuracy > 1.5 * tolerance; accuracy /= Math.sqrt(10)) ladder.push(accuracy);
  return [...ladder, tolerance];
}

/** Fills in the sizes for the tolerance, or for the finest accuracy that the budget allows. */
export async function sizeInterior(runner: Runner, asked: Method, times: Float64Array): Promise<Interior> {
  const sized = async (tolerance: number, sizes = asked): Promise<Interior> => {
    const wall: Method = { ...sizes, boundary: "wall" };
    const { method, unknowns, x } = await runner.settle({ method: wall, times, tolerance });
    const solves = (method.stages ?? 3) * Math.ceil(times[times.length - 1] / method.step);
    return { method: partsOf(method).interior, work: unknowns * solves, x };
  };
  const { tolerance } = runner.job.request;
  const given = [asked.spacing, asked.step].filter((size) => size !== undefined).length;
  if (given === 2) return sized(tolerance);

  const budget = BUDGET[asked.scheme === "elements" ? "elements" : "others"] * HALF_FREE ** given;
  let best: Interior | undefined;
  for (const accuracy of accuracies(tolerance)) {
    const finer = await sized(accuracy).catch(unlessFailure);
    if (best && !(finer && finer.work <= Math.max(budget, best.work))) break;
    best = finer;
  }
  // If no accuracy could be sized, this throws the reason.
  best ??= await sized(tolerance);
  const factor = Math.min(Math.floor(Math.sqrt(best.work / budget)), MAX_COARSENING);
  if (factor < 2 || given > 0 || asked.scheme !== "differences") return best;
  const { method } = best;
  return sized(tolerance, { ...method, spacing: factor * method.spacing, step: factor * method.step });
}
