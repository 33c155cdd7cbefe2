import { parentPort } from "node:worker_threads";
import { nodeEndpoint } from "./node-endpoint.js";
import { serve } from "./worker.js";

if (parentPort) serve(nodeEndpoint(parentPort));
