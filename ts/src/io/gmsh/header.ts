/** What formats 2.2 and 4.1 share: the encoding, $MeshFormat and $PhysicalNames. */
import { invalid } from "../../errors.js";
import { describe } from "../../problems/suggest.js";
import { decodeText } from "../decode.js";
import { Cursor } from "./cursor.js";

export type Version = "2.2" | "4.1";

const CONVERT = "convert it with gmsh old.msh -save -format msh41 -o new.msh";
const GEO_STATEMENT = /\b(Point|Line|Circle|Disk|Rectangle|Box|Sphere|SetFactory)\s*\(|\b(Include|Merge)\s+"/;

/** Text of any encoding as UTF-8 without a byte-order mark, and a binary file as it is. */
function bytesOf(content: string | Uint8Array): Uint8Array {
  if (typeof content === "string") return new TextEncoder().encode(content.replace(/^\ufeff/, ""));
  if (!(content instanceof Uint8Array))
    throw invalid("mesh", "expected the contents of a .msh file, as text or a Uint8Array");
  const [first, second, third] = content;
  if (first === 0xef && second === 0xbb && third === 0xbf) return content.subarray(3);
  const utf16 = first >= 0xfe || first === 0 || second === 0;
  return utf16 ? bytesOf(decodeText(content, "mesh")) : content;
}

/** Says what a file is, if it does not start as a mesh does. */
function refuseOtherFiles(bytes: Uint8Array): void {
  const start = new TextDecoder().decode(bytes.subarray(0, 2 ** 16)).trim();
  const refuse = (reason: string): never => {
    throw invalid("mesh", reason);
  };
  if (/^\$NOD\b/.test(start))
    refuse(`line 1: the file has format 1, and only 2.2 and 4.1 are read; ${CONVERT}`);
  if (start.startsWith("$")) return;
  if (start === "") refuse("the file is empty; save the mesh from Gmsh again");
  if (GEO_STATEMENT.test(start))
    refuse("this is a geometry (.geo), not a mesh; mesh it with gmsh -2 file.geo (or -3), and give the .msh");
  if (/^[^\n]*\.msh$/i.test(start)) refuse("this is the name of a file; give its contents");
  refuse(
    `line 1: expected $MeshFormat, got ${describe(start.split(/[\r\n]/, 1)[0])}; give a .msh file as Gmsh saves it`,
  );
}

export function open(content: string | Uint8Array): Cursor {
  const bytes = bytesOf(content);
  refuseOtherFiles(bytes);
  return new Cursor(bytes);
}

/** Also tells the cursor how a binary file is laid out. */
export function readFormat(cursor: Cursor, givenAsText: boolean): Version {
  const version = cursor.word("the format's version");
  if (version !== "2.2" && version !== "4.1")
    cursor.fail(`the file has format ${describe(version)}, and only 2.2 and 4.1 are read`, CONVERT);
  const [binary, size] = [cursor.int("0 for ASCII or 1 for binary"), cursor.int("a size in bytes")];
  if (binary === 0) return version;
  if (binary !== 1) cursor.fail(`expected 0 for ASCII or 1 for binary, got ${binary}`);
  if (givenAsText) cursor.fail("the file is binary, but was read as text", "give its bytes, as a Uint8Array");
  // The size is that of a double in 2.2, and that of size_t in 4.1.
  if (size !== 8 && (size !== 4 || version === "2.2"))
    cursor.fail(`numbers of ${size} bytes cannot be read`, "save the mesh as ASCII");
  cursor.layout = { littleEndian: true, sizeBytes: version === "2.2" ? 4 : size };
  cursor.startData();
  const one = cursor.int("the mark of the byte order");
  if (one !== 1 && one !== 2 ** 24) cursor.fail(`expected 1, which marks the byte order, got ${one}`);
  cursor.layout.littleEndian = one === 1;
  return version;
}

export function readNames(cursor: Cursor, names: Map<string, string>): void {
  const utf8 = new TextDecoder("utf-8", { fatal: true });
  for (let left = cursor.count("names", 3); left > 0; left--) {
    const key = `${cursor.dimension()},${cursor.int("a group's number")}`;
    let quoted: string;
    try {
      quoted = utf8.decode(cursor.restOfLine()).trim();
    } catch {
      cursor.fail("a group's name is not valid UTF-8", "save the .geo file as UTF-8, and mesh it again");
    }
    if (!/^".*"$/.test(quoted)) cursor.fail(`expected a name in double quotes, got ${describe(quoted)}`);
    names.set(key, quoted.slice(1, -1));
  }
}
