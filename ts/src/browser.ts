import { browserHost } from "./backend/host-browser.js";
import { type Compare, compareOn } from "./compare/compare.js";
import { type Solve, solveOn } from "./solve.js";
import { type Stream, streamOn } from "./stream.js";

export * from "./api.js";
export const solve: Solve = solveOn(browserHost);
export const stream: Stream = streamOn(browserHost);
export const compare: Compare = compareOn(browserHost);
