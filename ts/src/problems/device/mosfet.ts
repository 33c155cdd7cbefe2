/** The double-gate MOSFET: a thin body between two oxides, each with a gate over the channel. */
import type * as z from "zod";
import { quantity, record, text } from "../fields.js";
import { BOUNDS } from "../heterostructure/schema.js";
import { validate } from "../validate.js";
import { type DeviceProblem, deviceSchema } from "./schema.js";

const length = (description: string, min = 0.01): z.ZodOptional<z.ZodNumber> =>
  quantity({ what: "a length in nm", min, max: 1e5 }).describe(description).optional();

const { kind: _kind, regions, insulators: _insulators, gates: _gates, ...passedOn } = deviceSchema.shape;
const { mass, valleys, permittivity, bandEdge } = regions.unwrap().element.shape;

const mosfetSchema = record({
  gateLength: length("By default 9."),
  underlap: length("Of undoped channel beyond each end of the gate; by default 0.", 0),
  contactLength: length("Of the source and of the drain; by default 9.9."),
  bodyThickness: length("By default 3."),
  oxideThickness: length("By default 1."),
  contactDoping: quantity(BOUNDS.doping).describe("By default 1e20.").optional(),
  channelDoping: quantity(BOUNDS.doping).describe("By default 0.").optional(),
  workFunction: quantity({ what: "a work function in eV", min: 0, max: 20 })
    .describe("By default 4.6, the middle of silicon's gap.")
    .optional(),
  body: record({ material: text.optional(), mass, valleys, permittivity, bandEdge })
    .describe("By default { material: Si }.")
    .optional(),
  oxide: record({ material: text.optional(), permittivity })
    .describe("By default { material: SiO2 }.")
    .optional(),
  ...passedOn,
});

/** Lengths in nm and doping in cm⁻³, beside any field of a device that is not a part of it. */
export type MosfetOptions = z.infer<typeof mosfetSchema>;

/** A `device` problem. The source starts at x = 0, and the body at z = 0. */
export function doubleGateMosfet(options: MosfetOptions = {}): DeviceProblem {
  const {
    gateLength = 9,
    underlap = 0,
    contactLength = 9.9,
    bodyThickness = 3,
    oxideThickness = 1,
    contactDoping = 1e20,
    channelDoping = 0,
    workFunction = 4.6,
    body = { material: "Si" },
    oxide = { material: "SiO2" },
    ...rest
  } = validate(mosfetSchema, options, "options");
  // Rounded as typed, so that 9.9 and 9 end at 18.9.
  const sum = (...lengths: number[]): number =>
    Number(lengths.reduce((total, part) => total + part).toPrecision(14));
  const channelEnd = sum(contactLength, gateLength, 2 * underlap);
  const [end, top] = [sum(channelEnd, contactLength), sum(bodyThickness, oxideThickness)];
  const [z, gate] = [
    [0, bodyThickness],
    [sum(contactLength, underlap), sum(contactLength, underlap, gateLength)],
  ];
  return {
    kind: "device",
    regions: [
      { name: "source", x: [0, contactLength], z, ...body, doping: contactDoping },
      { name: "channel", x: [contactLength, channelEnd], z, ...body, doping: channelDoping },
      { name: "drain", x: [channelEnd, end], z, ...body, doping: contactDoping },
    ],
    insulators: [
      { name: "bottom oxide", x: [0, end], z: [-oxideThickness, 0], ...oxide },
      { name: "top oxide", x: [0, end], z: [bodyThickness, top], ...oxide },
    ],
    gates: [
      { name: "bottom gate", x: gate, z: -oxideThickness, workFunction },
      { name: "top gate", x: gate, z: top, workFunction },
    ],
    ...rest,
  };
}
