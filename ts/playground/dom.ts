type Child = Node | string | false | undefined;
/** Properties, and under their hyphenated names attributes. */
type Settings<Made> = Partial<Omit<Made, "style" | "innerHTML" | "outerHTML">> & {
  [attribute: `${string}-${string}`]: string;
};

/** A string among the children becomes text, never markup. All of the page is built this way. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  settings: Settings<HTMLElementTagNameMap[Tag]> = {} as Settings<HTMLElementTagNameMap[Tag]>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(settings))
    if (name.includes("-")) made.setAttribute(name, String(value));
    else Object.assign(made, { [name]: value });
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function button(text: string, onclick: () => void, label?: string): HTMLButtonElement {
  return element(
    "button",
    { type: "button", onclick, ...(label && { title: label, "aria-label": label }) },
    text,
  );
}

/** Sets what stands between backquotes as code. */
export function withCode(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, n) => (n % 2 ? element("code", {}, part) : part));
}

/** After its first line a message quotes a formula and points into it, so the columns must line up. */
export function withExcerpt(message: string): HTMLElement {
  const [first, ...rest] = message.split("\n");
  return element(
    "span",
    {},
    first,
    rest.length > 0 && element("code", { className: "excerpt" }, rest.join("\n")),
  );
}

/** Rewrites the options only if they differ, so that an open list stays open. */
export function setOptions(select: HTMLSelectElement, labels: string[]): void {
  if (labels.length !== select.length || labels.some((label, n) => select.options[n].textContent !== label))
    select.replaceChildren(...labels.map((label) => element("option", {}, label)));
}

/** Puts the children in this order. Those already in place are not touched, and so keep the focus. */
export function arrange(parent: Element, children: Element[]): void {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  for (const [n, child] of children.entries())
    if (parent.children[n] !== child) parent.insertBefore(child, parent.children[n] ?? null);
}

/** A message at the foot of the page, until it is dismissed or the next one comes. */
export function notify(...message: Child[]): void {
  const notice = document.querySelector("#notice");
  const close = button("×", () => notice?.replaceChildren(), "Dismiss");
  notice?.replaceChildren(...(message.length > 0 ? [element("div", {}, ...message), close] : []));
}
