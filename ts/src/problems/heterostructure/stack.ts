/** The layers of a device as functions of position. */
import { invalid } from "../../errors.js";
import type { Bounds } from "../fields.js";
import { approximate, type Piece } from "../piecewise.js";
import { type Curve, curve } from "../profile.js";
import { materialOf, type Properties } from "./materials.js";
import { BOUNDS, type Layer } from "./schema.js";

type Quantity = keyof Properties | "doping";
type Span = [number, number];

const QUANTITIES: Record<Quantity, { bounds: Bounds; fallback?: number }> = {
  mass: { bounds: BOUNDS.mass },
  bandEdge: { bounds: BOUNDS.energy, fallback: 0 },
  permittivity: { bounds: BOUNDS.permittivity },
  doping: { bounds: BOUNDS.doping, fallback: 0 },
};

/** Nothing for a layer without a material. */
function materialCurves(
  layer: Layer,
  field: string,
  span: Span,
  temperature: number,
): ((name: keyof Properties) => Curve) | undefined {
  const material = materialOf(layer, field);
  if (!material) return undefined;
  const given = layer.fraction ?? material.fraction;
  const fraction = curve(given ?? 0, BOUNDS.fraction, `${field}.fraction`, span);
  return (name) => ({
    ...fraction,
    at: (x) => material.properties(fraction.at(x), temperature)[name],
    linear: typeof given !== "object" && fraction.linear,
  });
}

export class Stack {
  /** From 0 to the length. */
  readonly interfaces: number[] = [0];
  readonly #curves: Partial<Record<Quantity, Curve>>[];

  constructor(layers: readonly Layer[], temperature: number) {
    this.#curves = layers.map((layer, index) => {
      const [field, from] = [`layers[${index}]`, this.length];
      // Rounded as typed, so that 0.1 and 0.2 end at 0.3.
      const span: Span = [from, Number((from + layer.thickness).toPrecision(15))];
      if (span[1] - from < 1e-10 * from)
        throw invalid(`${field}.thickness`, "is lost in rounding beside the other layers; remove the layer");
      this.interfaces.push(span[1]);
      const fromMaterial = materialCurves(layer, field, span, temperature);
      const resolve = (name: Quantity): Curve | undefined => {
        if (layer[name] === undefined && name !== "doping" && fromMaterial) return fromMaterial(name);
        const value = layer[name] ?? QUANTITIES[name].fallback;
        return value === undefined
          ? undefined
          : curve(value, QUANTITIES[name].bounds, `${field}.${name}`, span);
      };
      return Object.fromEntries((Object.keys(QUANTITIES) as Quantity[]).map((name) => [name, resolve(name)]));
    });
  }

  get length(): number {
    return this.interfaces[this.interfaces.length - 1];
  }

  /** A quantity over the whole device. Only now must every layer have it. */
  pieces(name: Quantity): Piece[] {
    return this.#curves.flatMap((curves, index) => {
      const found = curves[name];
      if (!found)
        throw invalid(
          `layers[${index}].${name}`,
          `is missing; give ${QUANTITIES[name].bounds.what}, or a material`,
        );
      return approximate(found);
    });
  }
}
