/** Problems and results as bytes: MessagePack that keeps every bit of a number, and the type of a `Float64Array`. */
import { decode, ExtensionCodec, encode } from "@msgpack/msgpack";

const extensionCodec = new ExtensionCodec();
extensionCodec.register({
  type: 1,
  encode: (value) =>
    value instanceof Float64Array ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null,
  // The copy aligns the numbers.
  decode: (bytes) => new Float64Array(new Uint8Array(bytes).buffer),
});
// A function is kept as its source, which is read back as text and never run.
extensionCodec.register({
  type: 2,
  encode: (value) => (typeof value === "function" ? new TextEncoder().encode(String(value)) : null),
  decode: (bytes) => new TextDecoder().decode(bytes),
});

export function pack(value: unknown, sortKeys = false): Uint8Array {
  // As an integer, -0 would lose its sign.
  return encode(value, { extensionCodec, sortKeys, ignoreUndefined: true, forceIntegerToFloat: true });
}

export function unpack(bytes: Uint8Array): unknown {
  return decode(bytes, { extensionCodec });
}
