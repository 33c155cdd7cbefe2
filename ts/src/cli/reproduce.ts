import { solve } from "../index.js";
import { type Check, type Comparison, type Finding, isCheck, type Note } from "../papers/checks.js";
import { findingsOf, labOf, type Paper } from "../papers/paper.js";
import { findPaper, PAPERS } from "../papers/registry.js";
import { asFlag, ExitStatus, type RunOptions } from "./run.js";

export interface ReproduceOptions extends Omit<RunOptions, "out"> {
  full?: boolean;
}

interface Reproduction {
  paper: string;
  citation: string;
  checks: Check[];
  notes: Note[];
}

function figure(value: number | undefined, digits = 6): string {
  if (value === undefined) return "-";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

const TOLERANCES: Record<Comparison, (tolerance: number, expected: number) => string> = {
  absolute: (gap) => `± ${figure(gap, 3)}`,
  relative: (share) => `± ${figure(100 * share, 3)}%`,
  factor: (factor) => `factor ${figure(factor, 3)}`,
  "at-most": (slack, bound) => `≤ ${figure(bound + slack, 3)}`,
  "at-least": (slack, bound) => `≥ ${figure(bound - slack, 3)}`,
};

/** Enough to show a difference of the size of the tolerance. */
function digitsOf({ expected, tolerance, comparison }: Check): number {
  if (comparison !== "absolute" || tolerance === 0) return 6;
  return Math.min(Math.max(Math.ceil(Math.log10(Math.abs(expected) / tolerance)) + 1, 6), 13);
}

const WIDTHS = [9, 11, 17, 17, 12];
const row = (...cells: string[]): string =>
  `  ${cells.map((cell, i) => `${cell} `.padEnd(WIDTHS[i] ?? 0)).join("")}`.trimEnd();

function lines(finding: Finding): string {
  const { name, actual } = finding;
  if (!isCheck(finding)) {
    const figures = row("note", "published", figure(finding.published), figure(actual), "-", name);
    return `${figures}\n${row("", `Not reproduced: ${finding.reason}`)}`;
  }
  const { pass, source, expected, tolerance, comparison, error } = finding;
  if (error !== undefined) return `${row("MISS", source, "-", "-", "-", name)}\n${row("", error)}`;
  const allowed = TOLERANCES[comparison](tolerance, expected);
  const digits = digitsOf(finding);
  return row(pass ? "pass" : "MISS", source, figure(expected, digits), figure(actual, digits), allowed, name);
}

function summary(reproductions: Reproduction[], started: number): string {
  const checks = reproductions.flatMap(({ checks }) => checks);
  const passed = checks.filter(({ pass }) => pass).length;
  const printed = checks.filter(({ source }) => source === "published").length;
  const notes = reproductions.flatMap(({ notes }) => notes).length;
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  return `${passed} of ${checks.length} checks pass (${printed} published, ${checks.length - printed} reference), ${notes} not reproduced, in ${seconds} s`;
}

async function reproducePaper(
  paper: Paper,
  { full = false, json, backend, threads }: ReproduceOptions,
): Promise<Reproduction> {
  const print = (text: string): void => (json ? undefined : console.log(text));
  const lab = labOf((problem, options) => solve(problem, { ...options, backend, threads }), full);
  const reproduction: Reproduction = { paper: paper.id, citation: paper.citation, checks: [], notes: [] };
  const started = performance.now();
  print(`${paper.id}\n  ${paper.citation}\n`);
  print(row("verdict", "source", "expected", "ours", "tolerance", "check"));
  for await (const finding of findingsOf(paper, lab)) {
    if (isCheck(finding)) reproduction.checks.push(finding);
    else reproduction.notes.push(finding);
    print(lines(finding));
  }
  const skipped = paper.experiments.filter(({ fullOnly }) => fullOnly && !full).map(({ name }) => name);
  if (skipped.length > 0) print(row(`Only with --full: ${skipped.join("; ")}`));
  print(`${row(summary([reproduction], started))}\n`);
  return reproduction;
}

async function reproducePapers(papers: readonly Paper[], options: ReproduceOptions): Promise<number> {
  const started = performance.now();
  const reproductions: Reproduction[] = [];
  for (const paper of papers) reproductions.push(await reproducePaper(paper, options));
  if (options.json) console.log(JSON.stringify(reproductions));
  else if (papers.length > 1) console.log(`In all, ${summary(reproductions, started)}`);
  const missed = reproductions.some(({ checks }) => checks.some(({ pass }) => !pass));
  return missed ? ExitStatus.missed : ExitStatus.solved;
}

export function reproduce(name: string | undefined, options: ReproduceOptions): Promise<number> {
  return reproducePapers(name === undefined ? PAPERS : [findPaper(name)], options).catch((error: unknown) => {
    throw asFlag(error);
  });
}
