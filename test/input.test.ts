import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { type Problem, SommerfeldError, solve } from "sommerfeld";
import { expect, test } from "vitest";
import { expectRelative, flat, gaAs } from "./support/solving.js";

const base = { kind: "heterostructure", layers: [flat(5)] };
const layer = (fields: object) => ({ ...base, layers: [flat(5), { ...flat(5), ...fields }] });

test.each<[unknown, string, RegExp]>([
  [null, "", /expected a problem/],
  [{ ...base, kind: "heterostruture" }, "kind", /did you mean "heterostructure"/],
  [{ ...base, version: 2 }, "version", /newest format/],
  [{ ...base, temprature: 4 }, "temprature", /did you mean "temperature"/],
  [{ ...base, layers: [] }, "layers", /a list of 1 to/],
  [{ ...base, layers: [{ thicknes: 5 }] }, "layers[0].thicknes", /did you mean "thickness"/],
  [{ ...base, layers: [{ thickness: 5 }] }, "layers[0].mass", /is missing.*or a material/],
  [layer({ thickness: -5 }), "layers[1].thickness", /thickness in nm.*got -5/],
  [layer({ thickness: "5" }), "layers[1].thickness", /remove the quotes/],
  [layer({ thickness: 1e12 }), "layers[1].thickness", /to 1e6, got 1e12/],
  [layer({ thickness: 1e6 }), "layers", /more than \d+ elements; shorten/],
  [layer({ mass: Number.NaN }), "layers[1].mass", /got NaN/],
  [layer({ mass: 0 }), "layers[1].mass", /electron masses.*got 0/],
  [layer({ mass: "0.1 - x/60" }), "layers[1].mass", /at x = 6.*everywhere/],
  [layer({ mass: { from: 0.1 } }), "layers[1].mass.to", /is missing/],
  [layer({ bandEdge: "sqrt(7 - x)" }), "layers[1].bandEdge", /gives NaN at x = 7/],
  [layer({ bandEdge: "0.3*sin(x" }), "layers[1].bandEdge", /column 10.*\n {2}0.3\*sin\(x\n {11}\^/],
  [layer({ bandEdge: "2 x" }), "layers[1].bandEdge", /column 3.*an operator/],
  [layer({ bandEdge: "tanhh(x)" }), "layers[1].bandEdge", /did you mean "tanh"/],
  [layer({ bandEdge: "constructor(x)" }), "layers[1].bandEdge", /unknown name/],
  [layer({ bandEdge: "i*x" }), "layers[1].bandEdge", /is real/],
  [layer({ bandEdge: `${"(".repeat(500)}x` }), "layers[1].bandEdge", /nested/],
  [layer({ bandEdge: "sin(1e6*x)" }), "layers[1].bandEdge", /varies too quickly/],
  [layer({ bandEdge: { x: [0, 5], values: [0, 1] } }), "layers[1].bandEdge.x", /positions are global/],
  [layer({ bandEdge: { x: [5, 11, 10], values: [0, 1, 1] } }), "layers[1].bandEdge.x[2]", /sort/],
  [layer({ material: "GaAss" }), "layers[1].material", /did you mean "GaAs"/],
  [layer({ material: "Al0.3Ga0.7AS" }), "layers[1].material", /did you mean "Al0.3Ga0.7As"/],
  [layer({ material: "Al0.3Ga0.8As" }), "layers[1].material", /add up to 1/],
  [layer({ material: "AlGaAs" }), "layers[1].fraction", /is missing/],
  [layer({ doping: 1e18 }), "layers[0].permittivity", /is missing/],
  [{ ...layer({ doping: 1e18 }), electrostatics: "linear" }, "fermiLevel", /no donors/],
  [{ ...base, layers: [gaAs(5, -1e18)] }, "electrostatics", /more donors than acceptors/],
  [{ ...base, bias: { from: 0, to: 1, points: 1e9 } }, "bias.points", /to 10000/],
  [{ ...base, bias: { from: 0, to: 1, point: 5 } }, "bias.point", /did you mean "points"/],
  [{ ...base, bias: [0, Number.NaN] }, "bias[1]", /got NaN/],
  [
    { ...base, bias: { from: 0, to: 1, points: 1000 }, energies: { from: 0, to: 1, points: 1e6 } },
    "energies",
    /fewer/,
  ],
  [{ ...base, probes: [6] }, "probes", /outside the device/],
  [{ ...base, method: { intervals: 10 } }, "method.intervals", /set method.scheme/],
  [{ ...base, method: { scheme: "numerov", order: 6, boundary: "d4tbc" } }, "method.boundary", /use adtbc/],
  [{ ...layer({ mass: 0.1 }), method: { scheme: "numerov" } }, "method.scheme", /one mass/],
])("bad input names its field and the cure (%#)", async (problem, field, message) => {
  const error = await solve(problem as Problem).catch((error) => error);
  expect(error).toBeInstanceOf(SommerfeldError);
  expect(error).toMatchObject({ code: "invalid-input", field, message: expect.stringMatching(message) });
});

test("a bad option is refused too", async () => {
  await expect(solve(base as Problem, { threads: 0 })).rejects.toMatchObject({ field: "options.threads" });
});

test.each([
  ["-x^2", -4],
  ["2^3^2/100", 5.12],
  ["2^-x", 0.25],
  ["1 - 2 - x*3/4", -2.5],
  ["x**2 + .5e1", 9],
  ["max(x, 3)*cos(pi)", -3],
  ["erf(x/4)", 0.5204998778130465],
  ["1e4*erfc(1.5*x)", 0.2209049699858544],
])("the formula %s is %d at x = 2", async (bandEdge, value) => {
  const { points } = await solve({
    kind: "heterostructure",
    layers: [flat(1.9), { ...flat(0.2), bandEdge }],
    probes: 2,
    energies: 1,
  });
  expectRelative(points[0].profile.bandEdge[0], value, 1e-12);
});

test("any string of formula tokens gives a result or an error about the field", async () => {
  const tokens = fc.array(fc.constantFrom(..."x 2 0.1 pi ( ) , + - * / ^ sin( min( exp( 1e # .".split(" ")), {
    maxLength: 8,
  });
  const property = fc.asyncProperty(tokens, async (parts) => {
    const outcome = await solve({
      kind: "heterostructure",
      layers: [{ ...flat(1), bandEdge: parts.join("") }],
      energies: 1,
    }).catch((error) => error);
    if (outcome instanceof Error)
      expect(outcome).toMatchObject({ code: "invalid-input", field: "layers[0].bandEdge" });
    else expect(outcome.error).toBeLessThanOrEqual(1);
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("the JSON Schema accepts problems and rejects mistakes", () => {
  const valid = new Ajv().compile(JSON.parse(readFileSync("dist/schema.json", "utf8")));
  expect(
    valid({
      ...layer({ doping: "1e18*x", bandEdge: { x: [5, 10], values: [0, 1] } }),
      bias: [0, 1],
      energies: { from: 0, to: 1, points: 3 },
    }),
  ).toBe(true);
  for (const problem of [
    layer({ thickness: -1 }),
    layer({ mass: true }),
    layer({ mas: 1 }),
    { ...base, bias: "x" },
  ])
    expect(valid(problem)).toBe(false);
});

test("a formula that comes again is judged by its new place and its new bounds", async () => {
  const edge = async (thickness: number) =>
    (
      await solve({
        ...base,
        layers: [{ thickness, mass: 0.1, bandEdge: "0.1 - x/60" }],
        probes: thickness,
      } as never)
    ).points[0].profile.bandEdge[0];
  for (const thickness of [3, 12, 3]) expectRelative(await edge(thickness), 0.1 - thickness / 60, 1e-12);
  await expect(
    solve({ ...base, layers: [{ thickness: 12, mass: "0.1 - x/60" }] } as never),
  ).rejects.toMatchObject({ field: "layers[0].mass" });
});
