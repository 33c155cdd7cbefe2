/** The sections of format 2.2, where each element carries its group. A count is text even in a binary file. */
import type { Cursor } from "./cursor.js";
import { type ElementType, readElementType } from "./element-types.js";
import { Elements, type Groups } from "./elements.js";
import { Nodes } from "./nodes.js";

export function readNodes2(cursor: Cursor, parametric: boolean): Nodes {
  const nodes = new Nodes(cursor, cursor.count("nodes", 4));
  cursor.startData();
  while (nodes.missing > 0) {
    nodes.readTag();
    nodes.readPoint();
    if (parametric) {
      const dimension = cursor.dimension();
      cursor.int("an entity's number");
      // Only curves and surfaces have parameters.
      cursor.skipReals(dimension < 3 ? dimension : 0, "a node's parameters");
    }
    cursor.endLine("the node");
  }
  return nodes;
}

export function readElements2(cursor: Cursor, nodes: Nodes): Elements {
  const total = cursor.count("elements", 2);
  const elements = new Elements(total);
  let groups: Groups = [];
  // The first tag is the group, or 0 for none. The others are the entity and the partitions.
  const readRest = (type: ElementType, tags: number): void => {
    const group = tags > 0 ? Math.abs(cursor.int("an element's group")) : 0;
    for (let tag = 1; tag < tags; tag++) cursor.int("an element's tag");
    if (group !== (groups[0] ?? 0)) groups = group === 0 ? [] : [group];
    elements.add(type, nodes.readElement(type.nodesPerElement), groups);
  };
  cursor.startData();
  for (let left = total; left > 0; ) {
    if (!cursor.layout) {
      cursor.size("an element's number");
      readRest(readElementType(cursor), cursor.count("tags", 1));
      left--;
      continue;
    }
    // In binary, a run of elements shares its type and its number of tags.
    const type = readElementType(cursor);
    const run = cursor.count("elements", 1 + type.nodesPerElement);
    if (run > left) cursor.fail(`there are more elements than the ${total} that the section counts`);
    const tags = cursor.count("tags", run);
    for (let i = 0; i < run; i++) {
      cursor.size("an element's number");
      readRest(type, tags);
    }
    left -= run;
  }
  return elements;
}
