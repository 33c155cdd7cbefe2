// A service that solves the problem in a POST's body, within limits, and stops when the client leaves.
//
//   node examples/service.mjs
//   curl --data-binary @examples/graded-well.json http://127.0.0.1:8080/solve
import { createServer } from "node:http";
import { SommerfeldError, solve } from "sommerfeld";

const { HOST = "127.0.0.1", PORT = 8080, MAX_BYTES = 1e6, MAX_SECONDS = 30, MAX_SOLVES = 4 } = process.env;

class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {import("node:http").IncomingMessage} request */
async function readProblem(request) {
  const chunks = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    if (bytes > Number(MAX_BYTES)) throw new Refusal(413, `the problem is over ${MAX_BYTES} bytes`);
    chunks.push(chunk);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch {
    throw new Refusal(400, "the body is not JSON");
  }
}

let solving = 0;

/** @param {import("node:http").IncomingMessage} request @param {AbortSignal} signal */
async function answer(request, signal) {
  if (request.method !== "POST" || request.url !== "/solve")
    throw new Refusal(404, "POST a problem to /solve");
  const problem = await readProblem(request);
  if (solving >= Number(MAX_SOLVES)) throw new Refusal(503, "busy; try again later");
  solving++;
  try {
    return await solve(problem, { signal });
  } finally {
    solving--;
  }
}

/** @param {unknown} error @returns {[number, object]} */
function explain(error) {
  if (error instanceof Refusal) return [error.status, { message: error.message }];
  if (error instanceof SommerfeldError && error.code === "invalid-input")
    return [400, { message: error.message, field: error.field }];
  console.error(error);
  return [500, { message: "the solver failed" }];
}

// Node itself drops a client that takes too long to send its request.
const limits = { requestTimeout: 10_000, connectionsCheckingInterval: 1000 };
const server = createServer(limits, async (request, response) => {
  const controller = new AbortController();
  const late = new Refusal(504, `not solved within ${MAX_SECONDS} s`);
  const timer = setTimeout(() => controller.abort(late), 1000 * Number(MAX_SECONDS));
  response.on("close", () => controller.abort(new Refusal(499, "the client left")));

  const [status, body] = await answer(request, controller.signal).then(
    (result) => [200, result],
    (error) => explain(controller.signal.reason ?? error),
  );
  clearTimeout(timer);
  console.log(request.method, status);
  response.writeHead(status, {
    "content-type": "application/json",
    ...(!request.complete && { connection: "close" }),
  });
  response.end(
    JSON.stringify(body, (_, value) => (value instanceof Float64Array ? Array.from(value) : value)),
  );
});
server.maxConnections = 256;
server.listen(Number(PORT), HOST, () => console.log(`Listening on http://${HOST}:${server.address().port}`));
