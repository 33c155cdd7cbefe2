/** The engine's parts. Each is a feature of its crate and a WebAssembly module, which loads when it is first needed. */
import type { Request } from "./wire.js";

export const PARTS = ["layered", "device", "waves", "tensor", "lattice", "line", "plane"] as const;
export type Part = (typeof PARTS)[number];

export function partOf(request: Request): Part {
  if (request === "nextFrame") return "waves";
  if (request === "nextBoxFrame" || "boxPacket" in request || "boxPacketStream" in request) return "tensor";
  if ("heterostructure" in request) return "layered";
  if ("device" in request) return "device";
  if ("lattice" in request || "antenna" in request || "acRecursion" in request) return "lattice";
  if ("helmholtz" in request || "solidScattering" in request || "solidResonances" in request) return "plane";
  if ("scattering" in request || "resonances" in request) {
    const { setup } = "scattering" in request ? request.scattering : request.resonances;
    return "layers" in setup.geometry ? "line" : "plane";
  }
  return "waves";
}
