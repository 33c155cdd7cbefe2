/** The files that a problem names, read into it. Paths are relative to the problem's file. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { follow, type Link, linked } from "../io/links.js";
import { readInput } from "./files.js";

/** A sweep may go through many files, and only the latest stay in memory. */
const MAX_KEPT = 8;

/** Reads linked files into the problems that come from the file at `path`, and parses each only once. */
export function linkerFor(path: string): (problem: unknown) => Promise<unknown> {
  const folder = dirname(path);
  const kept = new Map<string, Promise<unknown>>();
  const read = (link: Link): Promise<unknown> => {
    const key = JSON.stringify(link.names);
    const data =
      kept.get(key) ??
      follow(link, (name, field) => readInput(resolve(folder, name), field, link.what, link.limit));
    kept.set(key, data);
    if (kept.size > MAX_KEPT) kept.delete([...kept.keys()][0]);
    return data;
  };
  return (problem) => linked(problem, (name) => existsSync(resolve(folder, name)), read);
}
