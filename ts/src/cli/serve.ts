/** `sommerfeld serve`. The page does the solving, so the server only hands out files. */
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, resolve } from "node:path";
import { invalid, messageOf } from "../errors.js";
import { findSite, INDEX, type Site, writeSite } from "./site.js";

const HOST = "127.0.0.1";
/** Tried in turn. The last lets the system choose. */
const DEFAULT_PORTS = [...Array.from({ length: 20 }, (_, n) => 4173 + n), 0];
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** A request's path is only looked up in the list of files, and never reaches the file system. */
function fileAt(site: Site, url: string): string | undefined {
  try {
    return site.get(decodeURIComponent(url.replace(/\?.*/, "")).slice(1) || INDEX);
  } catch {
    return undefined;
  }
}

async function respond(
  site: Site,
  { method, url = "/" }: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const send = (status: number, ending: string, content: string | Buffer): void => {
    const type = TYPES[ending] ?? "application/octet-stream";
    const headers = {
      "content-type": type,
      "content-length": Buffer.byteLength(content),
      "cache-control": "no-cache",
    };
    response
      .writeHead(status, { ...headers, allow: "GET, HEAD", "x-content-type-options": "nosniff" })
      .end(content);
  };
  if (method !== "GET" && method !== "HEAD") return send(405, ".txt", "Only GET and HEAD are answered.\n");
  const file = fileAt(site, url);
  const content = file && (await readFile(file).catch(() => undefined));
  return content
    ? send(200, extname(file), content)
    : send(404, ".txt", "The playground has no such file.\n");
}

/** Listens on loopback, at the first of these ports that is free. */
export async function serveSite(site: Site, [port, ...others]: number[]): Promise<Server> {
  const server = createServer((request, response) => respond(site, request, response));
  try {
    await once(server.listen(port, HOST), "listening");
    return server;
  } catch (error) {
    if (others.length > 0) return serveSite(site, others);
    throw invalid(
      "--port",
      `${port} cannot be used (${messageOf(error)}); choose another, or 0 for a free one`,
    );
  }
}

export async function serve({ port, out }: { port?: string; out?: string }): Promise<void> {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 2 ** 16))
    throw invalid("--port", `expected a whole number from 0 to 65535, got "${port}"`);
  if (port !== undefined && out !== undefined)
    throw invalid("--port", "does not go with --out, which starts no server; give one of them");
  if (out === "") throw invalid("--out", "is empty; give the path of a folder");
  const site = findSite();
  if (out !== undefined) {
    await writeSite(site, out);
    console.log(
      `Wrote ${site.size} files to ${resolve(out)}. Any web server can serve them, under any path.`,
    );
    return;
  }
  const server = await serveSite(site, port === undefined ? DEFAULT_PORTS : [Number(port)]);
  console.log(
    `The playground is at http://${HOST}:${(server.address() as AddressInfo).port}/\nPress Ctrl+C to stop.`,
  );
}
