/** The sections of format 4.1, where nodes and elements belong to entities, and entities to groups. */
import type { Cursor } from "./cursor.js";
import { readElementType } from "./element-types.js";
import { Elements, type Groups } from "./elements.js";
import { Nodes } from "./nodes.js";

interface Entity {
  groups: Groups;
  /** Made by partitioning, and not in the model: a seam between partitions, or copies of a neighbour's cells. */
  artificial?: boolean;
  partition?: number;
}

/** By `dimension,number`. */
export type Entities = Map<string, Entity>;

function readInts(cursor: Cursor, items: string): number[] {
  return Array.from({ length: cursor.count(items, 1) }, () => cursor.int(`one of the ${items}`));
}

function readGhosts(cursor: Cursor): number[] {
  cursor.size("the number of partitions");
  return Array.from({ length: cursor.count("ghost entities", 2) }, () => {
    const ghost = cursor.int("a ghost entity's number");
    cursor.int("a ghost entity's partition");
    return ghost;
  });
}

export function readEntities(cursor: Cursor, entities: Entities, partitioned: boolean): void {
  cursor.startData();
  const ghosts = partitioned ? readGhosts(cursor) : [];
  const counts = ["points", "curves", "surfaces", "volumes"].map((items) => cursor.count(items, 5));
  for (const ghost of ghosts)
    entities.set(`${counts.findLastIndex(Boolean)},${ghost}`, { groups: [], artificial: true });
  for (const [dimension, count] of counts.entries())
    for (let i = 0; i < count; i++) {
      const entity: Entity = { groups: [] };
      entities.set(`${dimension},${cursor.int("an entity's number")}`, entity);
      if (partitioned) {
        entity.artificial = cursor.int("the dimension of an entity's parent") > dimension;
        cursor.int("an entity's parent");
        [entity.partition] = readInts(cursor, "partitions");
      }
      cursor.skipReals(dimension === 0 ? 3 : 6, "an entity's extent");
      // The sign of a group only orients the entity.
      const groups = readInts(cursor, "physical groups").map(Math.abs);
      entity.groups = [...new Set(groups)].filter((group) => group !== 0);
      if (dimension > 0) readInts(cursor, "bounding entities");
    }
}

/** The file of one partition lists the entities of all, and would pass for a smaller body. */
function refuseLonePartition(cursor: Cursor, entities: Entities, meshed: Entity[]): void {
  const partitions = (some: Entity[]): number =>
    new Set(some.flatMap(({ partition, artificial }) => (artificial ? [] : (partition ?? [])))).size;
  const listed = partitions([...entities.values()]);
  if (listed > 1 && partitions(meshed) === 1)
    cursor.fail(
      `the file holds one of ${listed} partitions`,
      "save the mesh unpartitioned, or with Mesh.PartitionSplitMeshFiles = 0",
    );
}

/** The line that opens $Nodes and $Elements. */
function readTotals(cursor: Cursor, items: string, values: number): { blocks: number; total: number } {
  cursor.startData();
  const [blocks, total] = [cursor.count("blocks", 4), cursor.count(items, values)];
  cursor.size(`the lowest number of the ${items}`);
  cursor.size(`the highest number of the ${items}`);
  return { blocks, total };
}

export function readNodes4(cursor: Cursor): Nodes {
  const { blocks, total } = readTotals(cursor, "nodes", 4);
  const nodes = new Nodes(cursor, total);
  for (let block = 0; block < blocks; block++) {
    const dimension = cursor.dimension();
    cursor.int("an entity's number");
    const parametric = cursor.int("whether the nodes are parametric") !== 0;
    const count = cursor.count("nodes", 4);
    if (count > nodes.missing) cursor.fail(`there are more nodes than the ${total} that the section counts`);
    for (let i = 0; i < count; i++) nodes.readTag();
    for (let i = 0; i < count; i++) {
      nodes.readPoint();
      if (parametric) cursor.skipReals(dimension, "a node's parameters");
      cursor.endLine("the node");
    }
  }
  if (nodes.missing > 0) cursor.fail(`there are fewer nodes than the ${total} that the section counts`);
  return nodes;
}

export function readElements4(cursor: Cursor, nodes: Nodes, entities: Entities): Elements {
  const { blocks, total } = readTotals(cursor, "elements", 2);
  const elements = new Elements(total);
  const meshed: Entity[] = [];
  let left = total;
  for (let block = 0; block < blocks; block++) {
    const [dimension, number] = [cursor.dimension(), cursor.int("an entity's number")];
    const entity: Entity | undefined =
      entities.size === 0 ? { groups: [] } : entities.get(`${dimension},${number}`);
    if (!entity) cursor.fail(`entity ${number} of dimension ${dimension} is not in $Entities`);
    const type = readElementType(cursor);
    if (entities.size > 0 && type.dimension !== dimension)
      cursor.fail(`an entity of dimension ${dimension} cannot hold a ${type.shape}`);
    const count = cursor.count("elements", 1 + type.nodesPerElement);
    if (count > 0) meshed.push(entity);
    left -= count;
    if (left < 0) cursor.fail(`there are more elements than the ${total} that the section counts`);
    for (let i = 0; i < count; i++) {
      cursor.size("an element's number");
      const indices = nodes.readElement(type.nodesPerElement);
      if (!entity.artificial) elements.add(type, indices, entity.groups);
    }
  }
  if (left > 0) cursor.fail(`there are fewer elements than the ${total} that the section counts`);
  refuseLonePartition(cursor, entities, meshed);
  return elements;
}
