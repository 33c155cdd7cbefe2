import { doubleGateMosfet, solve } from "sommerfeld";
import { expect, test } from "vitest";
import { expectRelative } from "./support/solving.js";

const mosfet = doubleGateMosfet();
const [source, channel, drain] = mosfet.regions;
const [gate] = mosfet.gates;
const strip = { kind: "device", regions: [{ x: [0, 6], z: [0, 4], mass: 0.1 }], energies: 0.4 } as const;
const region = (fields: object) => ({ ...strip, regions: [{ ...strip.regions[0], ...fields }] });
const valley = { mass: { x: 1, y: 1, z: 1 } };

test.each<[object, string, RegExp]>([
  [
    { ...mosfet, regions: [source, { ...channel, x: [9, 18.9] }, drain] },
    "regions[1]",
    /"channel"\) overlaps regions\[0\] \("source"\) at x = 9 to 9.9/,
  ],
  [
    { ...mosfet, regions: [source, drain] },
    "regions",
    /nothing covers x = 9.9 to 18.9, z = 0 to 3, beside regions\[0\]/,
  ],
  [{ ...mosfet, gates: [{ ...gate, z: -2 }] }, "gates[0]", /"bottom gate"\).*touches nothing/],
  [{ ...mosfet, gates: [{ ...gate, x: [28.8, 30] }] }, "gates[0]", /touches nothing/],
  [{ ...mosfet, gates: [{ ...gate, z: [-2, -0.5] }] }, "gates[0]", /overlaps insulators\[0\]/],
  [
    { ...mosfet, gates: [gate, { ...gate, x: [18.9, 20], voltage: 1 }] },
    "gates[1]",
    /touches gates\[0\].*another potential/,
  ],
  [
    { ...mosfet, regions: [source, channel], insulators: [...mosfet.insulators, { x: drain.x, z: drain.z }] },
    "insulators[0]",
    /right contact has no semiconductor/,
  ],
  [
    {
      ...mosfet,
      regions: [source, drain],
      insulators: [{ x: channel.x, z: channel.z, name: "gap" }, ...mosfet.insulators],
    },
    "insulators[0]",
    /no semiconductor passes x = 9.9.*"gap"/,
  ],
  [
    { ...mosfet, insulators: mosfet.insulators.map(({ x, z }) => ({ x, z })) },
    "insulators[0].permittivity",
    /is missing/,
  ],
  [{ ...mosfet, electrostatics: "linear" }, "gates", /self-consistent/],
  [{ ...mosfet, regions: [{ ...source, doping: 0 }, channel, drain] }, "fermiLevel", /no donors/],
  [
    { ...mosfet, regions: [source, { ...channel, valleys: [valley] }, drain] },
    "regions[1].valleys",
    /degeneracies \[1\].*\[2,2,2\]/,
  ],
  [{ ...mosfet, method: { modes: [1, 2] } }, "method.modes", /2 entries for 3 valleys/],
  [{ ...strip, gateVoltage: 1 }, "gateVoltage", /no gate to act on/],
  [
    {
      ...strip,
      probes: [
        [1, 1],
        [1, 5],
      ],
    },
    "probes[1]",
    /z = 5 lies outside/,
  ],
  [{ ...strip, method: { spacing: 1 } }, "method.spacing", /does not apply to spectral/],
  [{ ...strip, method: { space: "real", modes: 2 } }, "method.modes", /real space/],
  [{ ...strip, method: { scheme: "negf-elements", spacing: 1e-4 } }, "", /four million nodes/],
  [
    {
      ...strip,
      regions: [strip.regions[0], { x: [0, 6], z: [4, 5], mass: 1 }],
      contacts: { left: { wedge: 30 } },
    },
    "contacts.left.wedge",
    /one material/,
  ],
  [region({ x: [6, 0] }), "regions[0].x", /lower position first/],
  [region({ mass: undefined }), "regions[0].mass", /is missing/],
  [region({ valleys: [valley] }), "regions[0].mass", /does not go with valleys/],
  [region({ bandEdge: "0.1*y" }), "regions[0].bandEdge", /unknown name/],
  [region({ z: [2, 4], mass: "z - 3" }), "regions[0].mass", /z = 2/],
])("a faulty device names its part and the cure (%#)", async (problem, field, message) => {
  await expect(solve(problem as never)).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringMatching(message),
  });
});

test("the builder names a faulty option", () => {
  expect(() => doubleGateMosfet({ gateLenght: 5 } as never)).toThrow(
    /options.gateLenght.*did you mean "gateLength"/,
  );
});

test("every form of a profile gives the same device, wherever it lies", async () => {
  const [x, z] = [
    [-3, 3],
    [10, 14],
  ];
  const forms = [
    "0.05*abs(z - 11)",
    (_: number, at: number) => 0.05 * Math.abs(at - 11),
    { z: [10, 11, 14], values: [0.05, 0, 0.15] },
    { x, z: [10, 11, 14], values: [0.05, 0, 0.15].map((value) => [value, value]) },
  ];
  const levels = [];
  for (const bandEdge of forms)
    levels.push((await solve(region({ x, z, bandEdge }))).points[0].valleys[0].subbands[0][0]);
  const split = [
    { z: [0, 1], bandEdge: "0.05 - 0.05*z" },
    { z: [1, 0.1 + 0.2 + 3.7], bandEdge: "0.05*(z - 1)" },
  ];
  const { points } = await solve({
    ...strip,
    regions: split.map((part) => ({ ...strip.regions[0], ...part })),
  });
  for (const level of levels) expectRelative(level, points[0].valleys[0].subbands[0][0], 1e-9);
});

test("a grid too coarse for the waves and an edge that no grid follows each get a warning", async () => {
  const codes = async (problem: object) => (await solve(problem as never)).warnings.map(({ code }) => code);
  expect(
    await codes({ ...strip, energies: 2, method: { scheme: "negf-differences", spacing: 1 } }),
  ).toContain("coarse-grid");
  // No coarser grid exists to compare this one with.
  expect(await codes({ ...strip, method: { scheme: "negf-differences", spacing: 100 } })).toContain(
    "tolerance-not-met",
  );
  expect(
    await codes({ ...region({ bandEdge: "0.3*step(1 - (x - 3)^2 - (z - 2)^2)" }), method: { degree: 3 } }),
  ).toContain("slanted-edge");
});
