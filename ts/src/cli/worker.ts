import { nodeHost } from "../backend/host-node.js";
import { type WorkerOptions, work } from "../sweep/queue/worker.js";
import { interruption } from "./interruption.js";
import { asFlag } from "./run.js";

export async function worker(options: WorkerOptions): Promise<void> {
  const finished = await work(nodeHost, options, interruption(), console.log).catch((error: unknown) => {
    throw asFlag(error);
  });
  console.log(`stopped after ${finished} points`);
}
