import { nodeHost } from "./backend/host-node.js";
import { type Compare, compareOn } from "./compare/compare.js";
import { type Solve, solveOn } from "./solve.js";
import { type Stream, streamOn } from "./stream.js";
import { type StartSweep, sweepOn } from "./sweep/sweep.js";

export * from "./api.js";
export const solve: Solve = solveOn(nodeHost);
export const stream: Stream = streamOn(nodeHost);
export const compare: Compare = compareOn(nodeHost);
export const sweep: StartSweep = sweepOn(nodeHost, () => import("./sweep/platform-node.js"));
