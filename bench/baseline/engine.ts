/** The engine's history sum, AC recursion and sparse solvers on their own, which the public API does not expose. */
import type { BackendName, ComplexArray } from "sommerfeld";
import { nodeHost } from "../../dist/backend/host-node.js";
import type {
  AcRecursionRequest,
  ConvolutionRequest,
  HelmholtzRequest,
  Request,
  Response,
} from "../../dist/backend/wire.js";
import { Connection } from "../../dist/connection.js";
import { answer } from "../../dist/problems/common.js";

/** A stable recurrence with a full kernel. */
export function recurrence(steps: number, channels: number): ConvolutionRequest {
  const circle = (length: number, radius: number, stride: number): ComplexArray => ({
    re: new Float64Array(length).map((_, i) => radius * Math.cos(stride * (i + 1))),
    im: new Float64Array(length).map((_, i) => radius * Math.sin(stride * (i + 1))),
  });
  const entries = channels ** 2;
  return {
    steps,
    drives: circle(channels, 1, -0.3),
    amplitudes: circle(entries, 0.3 / channels, 1.7),
    turns: circle(entries, 1, -0.29),
  };
}

async function ask(request: Request, backend: BackendName, threads: number): Promise<Response> {
  const connection = new Connection(nodeHost, { backend, threads });
  try {
    return await connection.ask(request);
  } finally {
    connection.close();
  }
}

export async function convolveInEngine(
  request: ConvolutionRequest,
  backend: BackendName,
): Promise<ComplexArray> {
  return answer(await ask({ convolution: request }, backend, 1), "convolution");
}

export async function acRecursionInEngine(request: AcRecursionRequest): Promise<ComplexArray> {
  return answer(await ask({ acRecursion: request }, "native", 1), "acRecursion");
}

export async function helmholtzInEngine(
  request: HelmholtzRequest,
  backend: BackendName,
  threads: number,
): Promise<ComplexArray> {
  return answer(await ask({ helmholtz: request }, backend, threads), "helmholtz");
}
