/** Gmsh's .msh files, section by section. */
import type { MeshData } from "../../problems/frequency/mesh-data.js";
import { describe } from "../../problems/suggest.js";
import type { Cursor } from "./cursor.js";
import type { Elements } from "./elements.js";
import { open, readFormat, readNames, type Version } from "./header.js";
import type { Nodes } from "./nodes.js";
import { readElements2, readNodes2 } from "./version2.js";
import { type Entities, readElements4, readEntities, readNodes4 } from "./version4.js";

const MESH_IT = "mesh the geometry before saving, with gmsh -2 file.geo (or -3)";

function startSection(cursor: Cursor): string {
  const heading = cursor.word("a section");
  if (!/^\$(?!End)[!-~]+$/.test(heading))
    cursor.fail(`expected the start of a section, such as $Nodes, got ${describe(heading)}`);
  cursor.section = heading.slice(1);
  return cursor.section;
}

/** The mesh in a .msh file of format 2.2 or 4.1, ASCII or binary. A binary file must be given as bytes. */
export function readGmsh(content: string | Uint8Array): MeshData {
  const cursor: Cursor = open(content);
  const names = new Map<string, string>();
  const entities: Entities = new Map();
  let version: Version | undefined;
  let nodes: Nodes | undefined;
  let elements: Elements | undefined;
  const expectFirst = (earlier: unknown): void => {
    if (!version) cursor.fail("$MeshFormat must come before this section");
    if (earlier)
      cursor.fail(
        "the section is repeated or out of order",
        "open the file in Gmsh, and save it as one mesh",
      );
  };
  while (cursor.hasMore()) {
    const section = startSection(cursor);
    if (section === "MeshFormat" && !version) version = readFormat(cursor, typeof content === "string");
    else if (section === "PhysicalNames") readNames(cursor, names);
    else if ((section === "Entities" || section === "PartitionedEntities") && version !== "2.2") {
      expectFirst(elements);
      readEntities(cursor, entities, section === "PartitionedEntities");
    } else if (section === "Nodes" || section === "ParametricNodes") {
      expectFirst(nodes);
      nodes = version === "2.2" ? readNodes2(cursor, section === "ParametricNodes") : readNodes4(cursor);
    } else if (section === "Elements") {
      expectFirst(elements);
      if (!nodes) cursor.fail("$Nodes must come before this section");
      elements = version === "2.2" ? readElements2(cursor, nodes) : readElements4(cursor, nodes, entities);
    } else cursor.skipData();
    cursor.endSection();
  }
  if (!nodes || !elements)
    cursor.fail(`the file ends without ${nodes ? "$Elements" : "$Nodes"}`, `copy it whole, or ${MESH_IT}`);
  const blocks = elements.blocks(names);
  if (blocks.length === 0) cursor.fail("$Elements is empty", MESH_IT);
  return { points: nodes.points, blocks };
}
