import { browserHost } from "./backend/host-browser.js";
import { type Compare, compareOn } from "./compare/compare.js";
import { type Solve, solveOn } from "./solve.js";
import { type Stream, streamOn } from "./stream.js";
import { type StartSweep, sweepOn } from "./sweep/sweep.js";

export * from "./api.js";
export const solve: Solve = solveOn(browserHost);
export const stream: Stream = streamOn(browserHost);
export const compare: Compare = compareOn(browserHost);
export const sweep: StartSweep = sweepOn(browserHost, () => import("./sweep/platform-browser.js"));
