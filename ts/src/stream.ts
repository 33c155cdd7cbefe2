import * as z from "zod";
import type { Host } from "./backend/backend.js";
import type { Request } from "./backend/wire.js";
import { Connection, type SolveOptions } from "./connection.js";
import { answer } from "./problems/common.js";
import { choice, expecting } from "./problems/fields.js";
import { validate } from "./problems/validate.js";
import { packetJob } from "./problems/wavepacket/prepare.js";
import { type StreamedFrame, streamedFrame } from "./problems/wavepacket/result.js";
import { type WavepacketProblem, wavepacketSchema } from "./problems/wavepacket/schema.js";

/**
 * The frames of a wave packet, by rising time. Each is computed only when it is asked for, and none is kept.
 * Leaving the loop ends the job.
 */
export type Stream = (
  problem: WavepacketProblem,
  options?: SolveOptions,
) => AsyncGenerator<StreamedFrame, void, void>;

const streamable = z.object({ kind: choice(["wavepacket"]) }, expecting("a problem: an object with a kind"));

export function streamOn(host: Host): Stream {
  return async function* (problem, options = {}) {
    const connection = new Connection(host, options);
    try {
      validate(streamable, problem);
      const job = packetJob(validate(wavepacketSchema, problem));
      const { times } = job.request;
      let request: Request = { wavepacketStream: { ...job.request, leadWavenumbers: null } };
      connection.report(0, "starting");
      for (let index = 0; index < times.length; index++, request = "nextFrame") {
        const response = answer(await connection.ask(request), "wavepacket");
        if (index === times.length - 1) connection.report(1, "done");
        else connection.report(Math.min(times[index] / times[times.length - 1] || 0, 0.99), "stepping");
        yield streamedFrame(job, response, index);
      }
    } finally {
      connection.close();
    }
  };
}
