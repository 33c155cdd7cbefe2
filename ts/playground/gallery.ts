/** The first page: the examples, by kind. */
import { exampleFragment } from "./address.js";
import { element, withCode } from "./dom.js";
import type { Example } from "./example.js";

/** In the order shown. Any other kind follows, under its own name. */
const HEADINGS = new Map([
  ["heterostructure", "Layered devices"],
  ["device", "Devices in two dimensions"],
  ["wavepacket", "Wave packets"],
  ["resonances", "Resonances"],
  ["scattering", "Scattering of light and sound"],
  ["lattice", "Tight-binding lattices"],
  ["antenna", "Antennas"],
  ["beam", "Paraxial beams"],
  ["transient", "Heat, drift and dispersion"],
]);

/** What to try first, by the name of its example. */
const TOUR = new Map([
  ["double-barrier.yaml", "Tune a resonance"],
  ["boundaries.yaml", "Switch a wave's boundary"],
  ["double-slit.yaml", "Watch a double slit"],
  ["diode.yaml", "Trace a diode's I-V curve"],
  ["disc-resonances.yaml", "Pick a mode of a disc"],
]);

function card(example: Example): HTMLElement {
  const link = element(
    "a",
    { className: "card", href: exampleFragment(example) },
    element("h3", {}, example.title),
    element("p", {}, ...withCode(example.description)),
    element("code", {}, example.name),
  );
  return element("li", {}, link);
}

function section(kind: string, examples: Example[]): HTMLElement {
  const heading = HEADINGS.get(kind) ?? kind.replace(/^./, (letter) => letter.toUpperCase());
  return element(
    "section",
    {},
    element("h2", {}, heading, " ", element("code", {}, `kind: ${kind}`)),
    element("ul", { className: "cards" }, ...examples.map(card)),
  );
}

export function gallery(examples: Example[]): HTMLElement {
  const kinds = new Set([...HEADINGS.keys(), ...examples.map(({ kind }) => kind)]);
  const tour = [...TOUR].flatMap(([name, invitation]) =>
    examples
      .filter((one) => one.name === name)
      .map((one) => element("a", { href: exampleFragment(one) }, invitation)),
  );
  return element(
    "div",
    { className: "gallery" },
    element(
      "div",
      { className: "introduction" },
      element("h1", { tabIndex: -1 }, "Waves on unbounded domains"),
      element(
        "p",
        {},
        "State the physics and a tolerance, and get the answer with an estimate of its error. ",
        "Everything is solved in this browser, and nothing is uploaded.",
      ),
      element("nav", { "aria-label": "Things to try" }, ...tour),
    ),
    ...[...kinds].flatMap((kind) => {
      const members = examples.filter((example) => example.kind === kind);
      return members.length > 0 ? section(kind, members) : [];
    }),
  );
}
