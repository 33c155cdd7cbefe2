import { SommerfeldError } from "../api.js";
import { alonsoMalloReguera } from "./alonso-mallo-reguera.js";
import { ciegisLaukaityteRadziunas } from "./ciegis-laukaityte-radziunas.js";
import { ganderSchadle } from "./gander-schadle.js";
import { guoJiangLuYao } from "./guo-jiang-lu-yao.js";
import { gwon } from "./gwon.js";
import { hanJinWu } from "./han-jin-wu.js";
import { jiangShaoCaiZhang } from "./jiang-shao-cai-zhang.js";
import { kettner } from "./kettner.js";
import { moxleyZhuDai } from "./moxley-zhu-dai.js";
import { nannenHohageSchadleSchoberl } from "./nannen-hohage-schadle-schoberl.js";
import { nannenSchadle } from "./nannen-schadle.js";
import { nissenKreiss } from "./nissen-kreiss.js";
import type { Paper } from "./paper.js";
import { philipGilbert } from "./philip-gilbert.js";
import { ruprechtSchadleSchmidtZschiedrich } from "./ruprecht-schadle-schmidt-zschiedrich.js";
import { schmidtDeuflhard } from "./schmidt-deuflhard.js";
import { xuHan } from "./xu-han.js";
import { yadavVaibhav } from "./yadav-vaibhav.js";
import { yangWangGao } from "./yang-wang-gao.js";
import { zisowskyArnoldEhrhardtKoprucki } from "./zisowsky-arnold-ehrhardt-koprucki.js";
import { zschiedrichKloseSchadleSchmidt } from "./zschiedrich-klose-schadle-schmidt.js";

export const PAPERS: readonly Paper[] = [
  guoJiangLuYao,
  jiangShaoCaiZhang,
  zisowskyArnoldEhrhardtKoprucki,
  philipGilbert,
  schmidtDeuflhard,
  nannenSchadle,
  nannenHohageSchadleSchoberl,
  kettner,
  zschiedrichKloseSchadleSchmidt,
  yangWangGao,
  ganderSchadle,
  gwon,
  hanJinWu,
  ciegisLaukaityteRadziunas,
  xuHan,
  nissenKreiss,
  alonsoMalloReguera,
  moxleyZhuDai,
  ruprechtSchadleSchmidtZschiedrich,
  yadavVaibhav,
];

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
