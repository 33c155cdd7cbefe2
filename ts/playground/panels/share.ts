import { examples } from "playground:built";
import { fragmentOf } from "../address.js";
import { element, notify } from "../dom.js";
import type { Source } from "../example.js";
import { openedNames } from "../solving/opened-files.js";

/** Copies a link to the problem as it stands. The link is shown too, since a browser may refuse the clipboard. */
export async function share(source: Source): Promise<void> {
  const fragment = await fragmentOf(source, examples);
  if (!fragment) return notify("This problem is too long for a link. Download it, and send the file.");
  const link = new URL(fragment, location.href).href;
  const isCopied = await navigator.clipboard?.writeText(link).then(
    () => true,
    () => false,
  );
  const linked = openedNames().filter((name) => source.text.includes(name));
  const field = element("input", {
    readOnly: true,
    value: link,
    "aria-label": "Link",
    onfocus: () => field.select(),
  });
  notify(
    isCopied ? "The link is copied." : "Copy this link.",
    linked.length > 0 ? ` Send ${linked.join(" and ")} with it.` : " It opens this problem as it stands.",
    field,
  );
  if (!isCopied) field.focus();
}
