import { browserHost } from "./backend/host-browser.js";
import { type Solve, solveOn } from "./solve.js";

export * from "./api.js";
export const solve: Solve = solveOn(browserHost);
