import * as z from "zod";
import type { Host } from "./backend/backend.js";
import type { Request, Response } from "./backend/wire.js";
import { Connection, type SolveOptions } from "./connection.js";
import { boxJob } from "./problems/box-packet/prepare.js";
import { type StreamedBoxFrame, streamedBoxFrame } from "./problems/box-packet/result.js";
import { boxPacketSchema, isBox } from "./problems/box-packet/schema.js";
import { answer } from "./problems/common.js";
import { choice, expecting } from "./problems/fields.js";
import type { Problem } from "./problems/kinds.js";
import { validate } from "./problems/validate.js";
import { packetJob } from "./problems/wavepacket/prepare.js";
import { type StreamedFrame, streamedFrame } from "./problems/wavepacket/result.js";
import { wavepacketSchema } from "./problems/wavepacket/schema.js";

type FrameOf<P> = P extends { domain: { y: unknown } } ? StreamedBoxFrame : StreamedFrame;

/**
 * The frames of a wave packet, by rising time. Each is computed only when it is asked for, and none is kept.
 * Leaving the loop ends the job.
 */
export type Stream = <P extends Problem<"wavepacket">>(
  problem: P,
  options?: SolveOptions,
) => AsyncGenerator<FrameOf<P>, void, void>;

interface Source {
  times: Float64Array;
  /** For the first frame, and for each later one. */
  requests: [Request, Request];
  frame(response: Response, index: number): StreamedFrame | StreamedBoxFrame;
}

const streamable = z.object({ kind: choice(["wavepacket"]) }, expecting("a problem: an object with a kind"));

function sourceOf(problem: unknown): Source {
  validate(streamable, problem);
  if (isBox(problem)) {
    const job = boxJob(validate(boxPacketSchema, problem));
    return {
      times: job.request.times,
      requests: [{ boxPacketStream: job.request }, "nextBoxFrame"],
      frame: (response, index) => streamedBoxFrame(job, answer(response, "boxPacket"), index),
    };
  }
  const job = packetJob(validate(wavepacketSchema, problem));
  return {
    times: job.request.times,
    requests: [{ wavepacketStream: { ...job.request, leadWavenumbers: null } }, "nextFrame"],
    frame: (response, index) => streamedFrame(job, answer(response, "wavepacket"), index),
  };
}

export function streamOn(host: Host): Stream {
  return async function* <P>(problem: P, options: SolveOptions = {}) {
    const connection = new Connection(host, options);
    try {
      const { times, requests, frame } = sourceOf(problem);
      connection.report(0, "starting");
      for (let index = 0; index < times.length; index++) {
        const response = await connection.ask(requests[Math.min(index, 1)]);
        if (index === times.length - 1) connection.report(1, "done");
        else connection.report(Math.min(times[index] / times[times.length - 1] || 0, 0.99), "stepping");
        yield frame(response, index) as FrameOf<P>;
      }
    } finally {
      connection.close();
    }
  };
}
