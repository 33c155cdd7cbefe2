import * as z from "zod";
import { kinds } from "./kinds.js";

/** The JSON Schema of problem files, for editors. */
export function jsonSchema(): object {
  const problem = z
    .union(Object.values(kinds).map((kind) => kind.schema))
    .meta({ title: "Sommerfeld problem" });
  return z.toJSONSchema(problem, {
    target: "draft-7",
    unrepresentable: "any",
    override({ jsonSchema }) {
      // Functions have no form in a file, and would be written as "anything".
      jsonSchema.anyOf &&= jsonSchema.anyOf.filter((option) => Object.keys(option).length > 0);
    },
  });
}
