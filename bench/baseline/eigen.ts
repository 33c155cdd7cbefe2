/**
 * The eigenvalues of a Helmholtz grid nearest zero, by Arnoldi's method on the inverse. It does not restart, and
 * does not look for second copies of an eigenvalue.
 */
import type { ComplexArray } from "sommerfeld";
import type { HelmholtzRequest } from "../../dist/backend/wire.js";
import { type GridMatrix, Multifrontal } from "./multifrontal.js";
import { zeros } from "./zeros.js";

type Z = [re: number, im: number];

const times = ([a, b]: Z, [c, d]: Z): Z => [a * c - b * d, a * d + b * c];
const minus = ([a, b]: Z, [c, d]: Z): Z => [a - c, b - d];
const inverse = ([a, b]: Z): Z => [a / (a * a + b * b), -b / (a * a + b * b)];

function helmholtzGrid({ sides, wavenumber }: HelmholtzRequest): GridMatrix {
  const size = sides.reduce((product, side) => product * side);
  const diagonal = zeros(size);
  const neighbours = Array.from({ length: size }, (_, point) => {
    const found = [];
    for (let axis = 0, stride = 1; axis < sides.length; stride *= sides[axis++]) {
      const place = Math.floor(point / stride) % sides[axis];
      if (place > 0) found.push(point - stride);
      if (place < sides[axis] - 1) found.push(point + stride);
    }
    diagonal.re[point] = found.length - wavenumber ** 2;
    diagonal.im[point] = -wavenumber * (2 * sides.length - found.length);
    return found;
  });
  return { neighbours, diagonal };
}

/** The eigenvalues of a Hessenberg matrix given by its columns, largest first, by shifted QR steps. */
function ritzValues(columns: Z[][]): Z[] {
  const h = columns.map((_, i) => columns.map((column): Z => column[i] ?? [0, 0]));
  for (let last = h.length - 1; last > 0; ) {
    if (Math.hypot(...h[last][last - 1]) <= 1e-16 * Math.hypot(...h[last][last])) {
      last--;
      continue;
    }
    const shift = h[last][last];
    const rotate = (a: Z, b: Z, [c, s]: Z[]): Z[] => [
      minus(times([c[0], -c[1]], a), times([-s[0], s[1]], b)),
      minus(times(c, b), times(s, a)),
    ];
    for (let i = 0; i <= last; i++) h[i][i] = minus(h[i][i], shift);
    const rotations = h.slice(0, last).map((_, i) => {
      const length = Math.hypot(...h[i][i], ...h[i + 1][i]);
      const rotation = [h[i][i], h[i + 1][i]].map((z): Z => [z[0] / length, z[1] / length]);
      for (let j = i; j <= last; j++) [h[i][j], h[i + 1][j]] = rotate(h[i][j], h[i + 1][j], rotation);
      return rotation.map((z): Z => [z[0], -z[1]]);
    });
    for (const [j, rotation] of rotations.entries())
      for (let i = 0; i <= j + 1; i++) [h[i][j], h[i][j + 1]] = rotate(h[i][j], h[i][j + 1], rotation);
    for (let i = 0; i <= last; i++) h[i][i] = minus(h[i][i], [-shift[0], -shift[1]]);
  }
  return h.map((row, i) => row[i]).sort((a, b) => Math.hypot(...b) - Math.hypot(...a));
}

/** Takes the basis out of `vector`, twice, and scales it to unit length. Returns the column of the Hessenberg matrix. */
function orthonormalize({ re, im }: ComplexArray, basis: ComplexArray[]): Z[] {
  const column = basis.map((): Z => [0, 0]);
  for (const [j, { re: bRe, im: bIm }] of [...basis.entries(), ...basis.entries()]) {
    let partRe = 0;
    let partIm = 0;
    for (let i = 0; i < re.length; i++) {
      partRe += bRe[i] * re[i] + bIm[i] * im[i];
      partIm += bRe[i] * im[i] - bIm[i] * re[i];
    }
    for (let i = 0; i < re.length; i++) {
      re[i] -= partRe * bRe[i] - partIm * bIm[i];
      im[i] -= partRe * bIm[i] + partIm * bRe[i];
    }
    column[j] = minus(column[j], [-partRe, -partIm]);
  }
  const length = Math.sqrt(re.reduce((sum, part, i) => sum + part * part + im[i] * im[i], 0));
  for (const part of [re, im]) for (let i = 0; i < part.length; i++) part[i] /= length;
  return [...column, [length, 0]];
}

export function nearestEigenvalues(request: HelmholtzRequest): ComplexArray {
  const [matrix, count] = [helmholtzGrid(request), request.eigenvalues ?? 1];
  const [factors, basis, columns]: [Multifrontal, ComplexArray[], Z[][]] = [
    new Multifrontal(matrix),
    [zeros(matrix.neighbours.length)],
    [],
  ];
  basis[0].re = basis[0].re.map((_, i) => Math.sin(i * i));
  orthonormalize(basis[0], []);
  for (let before: Z[] = []; ; ) {
    const { re, im } = basis[basis.length - 1];
    const vector = { re: re.slice(), im: im.slice() };
    factors.solve(vector);
    columns.push(orthonormalize(vector, basis));
    basis.push(vector);
    if (columns.length < count) continue;
    const values = ritzValues(columns).slice(0, count).map(inverse);
    if (
      values.every(
        (value, i) => before[i] && Math.hypot(...minus(value, before[i])) < 1e-12 * Math.hypot(...value),
      )
    )
      return {
        re: Float64Array.from(values, ([part]) => part),
        im: Float64Array.from(values, ([, part]) => part),
      };
    before = values;
  }
}
