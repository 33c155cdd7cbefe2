/** All roots of an analytic function in a rectangle: counted by the argument principle, found by Newton's method. */
import { abs, add, arg, type Complex, complex, div, scale, sub } from "./complex.js";

export interface Window {
  re: readonly number[];
  im: readonly number[];
}

type Analytic = (z: Complex) => Complex;

const middle = (a: Complex, b: Complex): Complex => scale(add(a, b), 0.5);

function contains({ re, im }: Window, z: Complex): boolean {
  return z.re >= re[0] && z.re <= re[1] && z.im >= im[0] && z.im <= im[1];
}

/** The change of arg f from a to b, over pieces short enough for f to be nearly linear. */
function turn(f: Analytic, a: Complex, b: Complex, atA: Complex, atB: Complex, spacing: number): number {
  const centre = middle(a, b);
  const atCentre = f(centre);
  const length = abs(sub(b, a));
  if (!Number.isFinite(abs(atCentre)) || length < 1e-14 * abs(centre)) {
    throw new Error(`the function vanishes or overflows at ${JSON.stringify(centre)}: move the window`);
  }
  const bend = abs(sub(atCentre, middle(atA, atB)));
  if (length <= spacing && bend < 0.1 * Math.min(abs(atA), abs(atCentre), abs(atB))) {
    const halves = [arg(div(atCentre, atA)), arg(div(atB, atCentre))];
    if (halves.every((angle) => Math.abs(angle) < 1)) return halves[0] + halves[1];
  }
  return turn(f, a, centre, atA, atCentre, spacing) + turn(f, centre, b, atCentre, atB, spacing);
}

function countRoots(f: Analytic, { re, im }: Window, spacing: number): number {
  const corners = [
    complex(re[0], im[0]),
    complex(re[1], im[0]),
    complex(re[1], im[1]),
    complex(re[0], im[1]),
  ];
  const values = corners.map((corner) => f(corner));
  const turns = corners.map((a, i) =>
    turn(f, a, corners[(i + 1) % 4], values[i], values[(i + 1) % 4], spacing),
  );
  return Math.round(turns.reduce((sum, angle) => sum + angle) / (2 * Math.PI));
}

/** The root that Newton's method reaches from the centre without leaving the box. */
function polish(f: Analytic, box: Window, spacing: number): Complex | undefined {
  let z = middle(complex(box.re[0], box.im[0]), complex(box.re[1], box.im[1]));
  const h = complex(1e-5 * Math.min(spacing, 100 * (box.re[1] - box.re[0])));
  // The steps after convergence settle an imaginary part far below the rounding of the real one.
  for (let steps = 0, settled = 0; steps < 40 && contains(box, z); steps++) {
    if (settled === 3) return z;
    const step = div(scale(f(z), 2 * h.re), sub(f(add(z, h)), f(sub(z, h))));
    z = sub(z, step);
    settled = abs(step) < 1e-12 * (abs(z) + spacing) ? settled + 1 : 0;
  }
  return undefined;
}

/** Divides the box until each part counts one root and Newton's method finds it there. */
function isolate(f: Analytic, box: Window, count: number, spacing: number): Complex[] {
  if (count === 0) return [];
  const root = count === 1 && polish(f, box, spacing);
  if (root) return [root];
  const side = box.re[1] - box.re[0] > box.im[1] - box.im[0] ? "re" : "im";
  const [from, to] = box[side];
  // Off centre, so that the cut misses roots at round numbers.
  const cut = from + 0.4871 * (to - from);
  const parts = [
    { ...box, [side]: [from, cut] },
    { ...box, [side]: [cut, to] },
  ];
  const counts = parts.map((part) => countRoots(f, part, spacing));
  if (Math.min(...counts) < 0 || counts[0] + counts[1] !== count || to - from < 1e-10 * spacing) {
    throw new Error(`the ${count} roots counted in ${JSON.stringify(box)} cannot be told apart`);
  }
  return parts.flatMap((part, i) => isolate(f, part, counts[i], spacing));
}

/**
 * The roots in the window, which must be simple, by rising real part. Away from its roots, f turns by about a radian
 * at most over `spacing`. It must be analytic within `spacing` of the window: the contour keeps that clear of roots
 * just below an edge on the real axis. Rounding decides on a root that lies on an edge.
 */
export function rootsIn(f: Analytic, window: Window, spacing: number): Complex[] {
  const widened = (side: keyof Window): number[] => {
    const [from, to] = window[side];
    if (!(from < to)) throw new Error(`window.${side} must be [from, to] with from < to`);
    return [from - 0.4631 * spacing, to + 0.4813 * spacing];
  };
  const box = { re: widened("re"), im: widened("im") };
  return isolate(f, box, countRoots(f, box, spacing), spacing)
    .filter((root) => contains(window, root))
    .sort((a, b) => a.re - b.re);
}
