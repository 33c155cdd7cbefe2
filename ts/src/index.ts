import { nodeHost } from "./backend/host-node.js";
import { type Solve, solveOn } from "./solve.js";

export * from "./api.js";
export const solve: Solve = solveOn(nodeHost);
