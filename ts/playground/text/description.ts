import { SLIDER_COMMENT } from "./sliders.js";

/** The comment at the head of a problem, less the lines that speak to tools. */
export function descriptionOf(text: string): string {
  const lines = text.trimStart().split("\n", 100);
  const end = lines.findIndex((line) => !/^(#|\/\/)/.test(line));
  return lines
    .slice(0, end < 0 ? undefined : end)
    .filter((line) => !SLIDER_COMMENT.test(line) && !line.includes("yaml-language-server:"))
    .map((line) => line.replace(/^[#/]+\s*/, ""))
    .join(" ");
}
