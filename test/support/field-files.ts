/** Decodes VTK and NumPy files by other means than wrote them. */
import { DOMParser } from "linkedom";
import { expect } from "vitest";

const ARRAYS = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };

function readXml(text: string) {
  const document = new DOMParser().parseFromString(text, "text/xml");
  const arrays = (parent: string) =>
    Object.fromEntries(
      [...document.querySelectorAll(`${parent} > DataArray`)].map((array) => {
        const bytes = Buffer.from(array.textContent, "base64");
        expect(bytes.readUInt32LE()).toBe(bytes.length - 4);
        const Values = ARRAYS[array.getAttribute("type") as keyof typeof ARRAYS];
        return [
          array.getAttributeNode("Name").value,
          [...new Values(Uint8Array.from(bytes.subarray(4)).buffer)],
        ];
      }),
    );
  return { document, arrays };
}

export function readVtr(text: string) {
  const { arrays } = readXml(text);
  return { coordinates: arrays("Coordinates"), fields: arrays("PointData") };
}

export function readVtu(text: string) {
  const { document, arrays } = readXml(text);
  return {
    counts: ["Points", "Cells"].map((of) =>
      Number(document.querySelector("Piece").getAttribute(`NumberOf${of}`)),
    ),
    points: arrays("Points").Points,
    cells: arrays("Cells"),
    fields: arrays("PointData"),
  };
}

export function readNpy(file: Uint8Array) {
  const bytes = Buffer.from(file);
  const start = 10 + bytes.readUInt16LE(8);
  expect([bytes.toString("hex", 0, 8), start % 64, bytes[start - 1]]).toEqual(["934e554d50590100", 0, 10]);
  return {
    header: bytes.toString("ascii", 10, start).trim(),
    data: [...new Float64Array(file.slice(start).buffer)],
  };
}
