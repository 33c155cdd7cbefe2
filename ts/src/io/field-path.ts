/** Paths into plain data, such as `layers[2].thickness` or `groups["outer.ring"].index`. */

export type Path = (string | number)[];

/** The `i` of `points[i]`: every entry of a list in turn. */
export interface Letter {
  letter: string;
}

export type Pattern = (string | number | Letter)[];

const NAME = /[^\s.,[\]"]+(?: +[^\s.,[\]"]+)*/.source;
const STEP = new RegExp(`\\.(${NAME})|\\[(?:(\\d+)|([a-z])|("(?:[^"\\\\\\p{Cc}]|\\\\["\\\\])*"))\\]`, "guy");

/** Nothing if the text is not a path. */
export function parsePattern(text: string): Pattern | undefined {
  const dotted = text.startsWith("[") ? text : `.${text}`;
  const steps = [...dotted.matchAll(STEP)];
  if (steps.map(([step]) => step).join("") !== dotted) return undefined;
  return steps.map(
    ([, name, index, letter, quoted]) =>
      name ?? (index ? Number(index) : letter ? { letter } : JSON.parse(quoted)),
  );
}

export function parsePath(text: string): Path | undefined {
  const steps = parsePattern(text);
  return steps?.every((step) => typeof step !== "object") ? steps : undefined;
}

export function formatPath(steps: Pattern): string {
  const plain = new RegExp(`^${NAME}$`, "u");
  const format = (step: Pattern[number]): string => {
    if (typeof step === "object") return `[${step.letter}]`;
    return typeof step === "string" && plain.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  };
  return steps.map(format).join("").replace(/^\./, "");
}
