/** Problem files: JSON, which may have comments and trailing commas, or YAML. */
import * as jsonc from "jsonc-parser";
import { isNode, parseDocument } from "yaml";
import { invalid, messageOf, SommerfeldError } from "../errors.js";
import { decodeText } from "./decode.js";
import { type Path, parsePath } from "./field-path.js";

export interface ProblemFile {
  /** Not yet validated. */
  problem: unknown;
  /** The line of a field such as `layers[1].mass`, or of the nearest part around it that exists. */
  lineOf(field: string): number | undefined;
}

interface Parsed {
  value: unknown;
  offsetOf(path: Path): number | undefined;
}

function place(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

function syntaxError(text: string, offset: number, format: string, fault: string): SommerfeldError {
  const { line, column } = place(text, offset);
  return invalid("", `line ${line}, column ${column} is not valid ${format}: ${fault}`);
}

function refuseRepeatedKeys(text: string, node: jsonc.Node): void {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0].value : undefined;
    if (key !== undefined && seen.has(key))
      throw syntaxError(text, child.offset, "JSON", `"${key}" is given twice; remove one`);
    seen.add(key);
    refuseRepeatedKeys(text, child);
  }
}

function parseJson(text: string): Parsed {
  const errors: jsonc.ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || !tree) {
    const [{ error, offset, length }] = errors;
    const fault = jsonc
      .printParseErrorCode(error)
      .replace(/(?<=.)[A-Z]/g, " $&")
      .toLowerCase();
    const found = text.slice(offset, offset + Math.min(length, 30));
    const field = jsonc
      .getLocation(text, offset)
      .path.findLast((step) => typeof step === "string" && step !== "");
    const cure = /^-?(NaN|Infinity)/.test(found) ? `; give ${field ?? "it"} a finite number` : "";
    throw syntaxError(text, offset, "JSON", `${fault}${found && ` at "${found}"`}${cure}`);
  }
  refuseRepeatedKeys(text, tree);
  return {
    value: jsonc.getNodeValue(tree),
    offsetOf: (path) => jsonc.findNodeAtLocation(tree, path)?.offset,
  };
}

function parseYaml(text: string): Parsed {
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: "silent" });
  const [error] = document.errors;
  if (error) throw syntaxError(text, error.pos[0], "YAML", error.message);
  const offsetOf = (path: Path): number | undefined => {
    const node = document.getIn(path, true);
    return isNode(node) ? node.range?.[0] : undefined;
  };
  // A superlattice names its two layers thousands of times.
  return { value: document.toJS({ maxAliasCount: 10_000 }), offsetOf };
}

export function parseProblemFile(bytes: Uint8Array, name: string): ProblemFile {
  const text = decodeText(bytes);
  let parsed: Parsed;
  try {
    parsed = /\.jsonc?$/i.test(name) ? parseJson(text) : parseYaml(text);
  } catch (error) {
    if (error instanceof SommerfeldError) throw error;
    throw invalid(
      "",
      error instanceof RangeError
        ? "is nested too deeply to be a problem"
        : `cannot be read: ${messageOf(error)}`,
    );
  }
  return {
    problem: parsed.value,
    lineOf(field) {
      for (const path = parsePath(field) ?? []; path.length > 0; path.pop()) {
        // YAML reads a key such as a physical group's number as a number.
        const numbered = path.map((step) => (/^\d+$/.test(String(step)) ? Number(step) : step));
        const offset = parsed.offsetOf(path) ?? parsed.offsetOf(numbered);
        if (offset !== undefined) return place(text, offset).line;
      }
      return undefined;
    },
  };
}
