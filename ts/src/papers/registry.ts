import { SommerfeldError } from "../api.js";
import { guoJiangLuYao } from "./guo-jiang-lu-yao.js";
import type { Paper } from "./paper.js";

export const PAPERS: readonly Paper[] = [guoJiangLuYao];

/** The paper with this id, or else the only one whose id starts so. */
export function findPaper(name: string, papers: readonly Paper[] = PAPERS): Paper {
  const typed = name.toLowerCase();
  const matches = papers.filter(({ id }) => id.startsWith(typed));
  const found = matches.length === 1 ? matches[0] : matches.find(({ id }) => id === typed);
  if (found) return found;
  const [fault, choices] = matches.length > 0 ? ["several papers", matches] : ["no paper", papers];
  throw new SommerfeldError(
    "invalid-input",
    `${JSON.stringify(name)} names ${fault}; use one of ${choices.map(({ id }) => id).join(", ")}`,
    "paper",
  );
}
