/** The line to Redis. The optional packages load here and nowhere else, and the password goes no further. */
import type { Redis, RedisOptions } from "ioredis";
import { invalid, messageOf, SommerfeldError } from "../../errors.js";

export interface Server {
  bullmq: typeof import("bullmq");
  /** Reconnects for ever, and holds its commands meanwhile. */
  client: Redis;
  /** The URL without its user and password. */
  name: string;
  /** An error's message, without the password. */
  explain(error: unknown): string;
}

const MAX_RETRY_DELAY = 2000;

function parseUrl(text: string): { name: string; options: RedisOptions } {
  try {
    const { protocol, host, hostname, port, username, password, pathname, search, hash } = new URL(text);
    const db = /^\/?(\d*)$/.exec(pathname)?.[1];
    if (/^rediss?:$/.test(protocol) && hostname && db !== undefined && !search && !hash) {
      const options: RedisOptions = {
        host: hostname.replace(/^\[|\]$/g, ""),
        port: port ? Number(port) : 6379,
        db: Number(db),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env.SOMMERFELD_REDIS_PASSWORD,
        ...(protocol === "rediss:" && { tls: {} }),
      };
      return { name: `${protocol}//${host}${pathname}`, options };
    }
  } catch {
    // The parser's error holds the URL.
  }
  throw invalid(
    "options.queue",
    "expected a URL such as redis://host:6379/0, or rediss:// for TLS, with any password percent-encoded",
  );
}

async function loadPackages(): Promise<[Server["bullmq"], { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    throw new SommerfeldError(
      "backend-unavailable",
      `a queue needs two optional packages; run "npm install bullmq ioredis" (${cause})`,
    );
  }
}

/** Fails at once if the server cannot be used now. Later losses of it are only told to `onNotice`. */
export async function connect(url: string, onNotice: (notice: string) => void): Promise<Server> {
  const { name, options } = parseUrl(url);
  const [bullmq, { Redis }] = await loadPackages();
  const explain = (error: unknown): string => {
    const message = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    return options.password ? message.replaceAll(options.password, "***") : message;
  };
  let state: "new" | "up" | "lost" = "new";
  let fault: unknown;
  const client = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    // Ending a connection that is already down would otherwise hold the process for two seconds.
    disconnectTimeout: 100,
    retryStrategy: (attempts) => (state === "new" ? null : Math.min(100 * attempts, MAX_RETRY_DELAY)),
  });
  client.on("error", (error) => {
    fault ??= error;
  });
  try {
    await client.connect();
    await client.ping();
    if (fault) throw fault;
  } catch (error) {
    client.disconnect();
    const cure = "check that it runs, and its address and password";
    throw new SommerfeldError(
      "backend-unavailable",
      `cannot use Redis at ${name} (${explain(fault ?? error)}); ${cure}`,
    );
  }
  state = "up";
  client.on("reconnecting", () => {
    if (state === "up") onNotice(`lost Redis at ${name}; waiting for it`);
    state = "lost";
  });
  client.on("ready", () => {
    state = "up";
    onNotice(`Redis at ${name} is back`);
  });
  return { bullmq, client, name, explain };
}

/** Waits for a last errand, but not for a server that is gone. */
export async function briefly(errand: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise((giveUp) => {
    timer = setTimeout(giveUp, 2000);
  });
  await Promise.race([errand.catch(() => {}), limit]);
  clearTimeout(timer);
}
