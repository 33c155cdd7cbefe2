import type * as z from "zod";
import { invalid } from "../errors.js";

type Issue = z.core.$ZodIssue;

/** Of a union, the alternative that the input was meant as: the first whose fault lies inside it. */
function innermost(issue: Issue): Issue {
  if (issue.code === "unrecognized_keys") return { ...issue, path: [...issue.path, issue.keys[0]] };
  if (issue.code !== "invalid_union") return issue;
  const wrongType = (one: Issue): boolean =>
    one.path.length === 0 && ["invalid_type", "invalid_value", "custom"].includes(one.code);
  // An alternative that does not know the outermost fields is the least likely.
  const faults = (issues: Issue[]): number =>
    issues.reduce(
      (sum, one) =>
        sum + (one.code !== "unrecognized_keys" ? 1 : one.keys.length * (one.path.length > 0 ? 1 : 3)),
      0,
    );
  const [meant] = issue.errors
    .filter((issues) => !issues.some(wrongType))
    .sort((a, b) => faults(a) - faults(b));
  if (!meant) return issue;
  const inner = mostTelling(meant);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

/** A misspelt field also shows as a missing one, so the misspelling goes first. */
function mostTelling(issues: Issue[]): Issue {
  return innermost(issues.find((issue) => issue.code === "unrecognized_keys") ?? issues[0]);
}

/** Parses `value`, or throws one error that names the field at fault. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  root = "",
): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const { path, message } = mostTelling(parsed.error.issues);
  const steps = path.map((step) =>
    typeof step === "number" ? `[${step}]` : `.${String(step).slice(0, 80)}`,
  );
  throw invalid(`${root}${steps.join("")}`.replace(/^\./, ""), message);
}
