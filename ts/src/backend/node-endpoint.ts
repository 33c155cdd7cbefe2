import type { MessagePort, Worker } from "node:worker_threads";
import type { Endpoint } from "comlink";
import adapter from "comlink/dist/umd/node-adapter.js";

/** Comlink's declarations give its CommonJS adapter a default export that it does not have. */
export const nodeEndpoint = adapter as unknown as (port: MessagePort | Worker) => Endpoint;
