/** Exact transfer matrices for plane layers whose first and last continue outward, with time as exp(-iωt). */
import {
  abs,
  add,
  type Complex,
  complex,
  cos,
  div,
  exp,
  I,
  mul,
  scale,
  sin,
  sqrt,
  sub,
  toComplex,
} from "./complex.js";
import { rootsIn, type Window } from "./roots.js";

export interface StackLayer {
  thickness: number;
  index: Complex | number;
}

export interface StackResponse {
  reflectance: number;
  /** The share of the power that enters the last layer. */
  transmittance: number;
  /** E_z for "tm" and H_z for "te", on the line y = 0. */
  field(x: number): Complex;
}

/** A layer in which (a u')' + a k² q² u = 0. */
interface Medium {
  thickness: number;
  a: Complex;
  q: Complex;
}

/** u and a u'/(ik), which are continuous. */
type Trace = [Complex, Complex];

const admittance = ({ a, q }: Medium): Complex => mul(a, q);

/** `tangential` is n sin θ, the same in every layer. */
function mediaOf(layers: StackLayer[], tangential: number, polarization: "tm" | "te"): Medium[] {
  if (layers.length < 2) throw new Error("layers: give at least the two that continue outward");
  return layers.map(({ thickness, index }) => {
    const permittivity = mul(toComplex(index), toComplex(index));
    const a = polarization === "tm" ? complex(1) : div(complex(1), permittivity);
    return { thickness, a, q: sqrt(sub(permittivity, complex(tangential ** 2))) };
  });
}

function advance([u, flux]: Trace, medium: Medium, k: Complex, distance: number): Trace {
  const phase = scale(mul(k, medium.q), distance);
  const [cosine, iSine] = [cos(phase), mul(I, sin(phase))];
  const compliance =
    abs(medium.q) > 0 ? div(iSine, admittance(medium)) : div(scale(mul(I, k), distance), medium.a);
  return [
    add(mul(cosine, u), mul(compliance, flux)),
    add(mul(mul(iSine, admittance(medium)), u), mul(cosine, flux)),
  ];
}

/** The solution that leaves on the right with amplitude 1: its trace on each interface, and its waves on the first. */
function leavingRight(
  media: Medium[],
  k: Complex,
): { traces: Trace[]; incident: Complex; reflected: Complex } {
  const traces: Trace[] = [[complex(1), admittance(media[media.length - 1])]];
  for (const medium of media.slice(1, -1).reverse())
    traces.unshift(advance(traces[0], medium, k, -medium.thickness));
  const [u, flux] = traces[0];
  const incident = scale(add(u, div(flux, admittance(media[0]))), 0.5);
  return { traces, incident, reflected: sub(u, incident) };
}

/** A unit wave comes from the left at an angle in radians. Its phase is zero at x = 0, the left of the first layer. */
export function stackResponse(
  layers: StackLayer[],
  k: number,
  angle: number,
  polarization: "tm" | "te",
): StackResponse {
  const entry = toComplex(layers[0].index);
  if (entry.im !== 0) throw new Error("layers[0].index must be real for a wave to come from afar");
  const media = mediaOf(layers, entry.re * Math.sin(angle), polarization);
  const [first, last] = [media[0], media[media.length - 1]];
  const { traces, incident, reflected } = leavingRight(media, complex(k));
  if (!Number.isFinite(abs(incident)))
    throw new Error("layers: the field overflows; make the opaque ones thinner");
  const wave = ({ q }: Medium, distance: number): Complex => exp(mul(q, complex(0, k * distance)));
  const transmitted = div(wave(first, first.thickness), incident);
  return {
    reflectance: abs(div(reflected, incident)) ** 2,
    transmittance: (abs(transmitted) ** 2 * admittance(last).re) / admittance(first).re,
    field(x) {
      let end = 0;
      for (const [i, trace] of traces.entries()) {
        end += media[i].thickness;
        if (x <= end) return mul(transmitted, advance(trace, media[i], complex(k), x - end)[0]);
      }
      return mul(transmitted, wave(last, x - end));
    },
  };
}

/** The wavenumbers with outgoing waves only, at normal incidence, by rising real part. */
export function stackResonances(layers: StackLayer[], window: Window): Complex[] {
  const media = mediaOf(layers, 0, "tm");
  const path = media.slice(1, -1).reduce((sum, { thickness, q }) => sum + thickness * abs(q), 0);
  return path === 0 ? [] : rootsIn((k) => leavingRight(media, k).incident, window, 1 / path);
}
