/** Writes small .msh files in each format, after the layouts in Gmsh's manual. */

export interface Model {
  /** Each as its number, x, y and z. */
  nodes: number[][];
  /** `elements` lists the numbers of the nodes of each. */
  entities: { dimension: number; type: number; groups: number[]; elements: number[][] }[];
  names?: [dimension: number, group: number, name: string][];
}

export interface Format {
  version: "2.2" | "4.1";
  binary?: "little" | "big";
  size?: 4 | 8;
  parametric?: boolean;
}

export const FORMATS: Format[] = [
  { version: "2.2" },
  { version: "2.2", binary: "little" },
  { version: "2.2", binary: "big" },
  { version: "4.1" },
  { version: "4.1", binary: "little" },
  { version: "4.1", binary: "big" },
  { version: "4.1", binary: "little", size: 4 },
  { version: "4.1", binary: "big", size: 4 },
];

export function writeMsh({ nodes, entities, names = [] }: Model, format: Format): Buffer {
  const { version, binary, size = 8, parametric = false } = format;
  const encoder =
    (bytes: number, writeBigEndian: (buffer: Buffer, value: number) => void) =>
    (...values: number[]) =>
      values.map((value) => {
        if (!binary) return Buffer.from(`${value} `);
        const buffer = Buffer.alloc(bytes);
        writeBigEndian(buffer, value);
        return binary === "big" ? buffer : buffer.reverse();
      });
  const ints = encoder(4, (buffer, value) => buffer.writeInt32BE(value));
  const reals = encoder(8, (buffer, value) => buffer.writeDoubleBE(value));
  const sizes = size === 4 ? ints : encoder(8, (buffer, value) => buffer.writeBigUInt64BE(BigInt(value)));
  const parts: Buffer[] = [];
  const text = (line: string) => parts.push(Buffer.from(`${line}\n`));
  const row = (...values: Buffer[][]) => parts.push(...values.flat(), Buffer.from(binary ? "" : "\n"));
  const section = (name: string, body: () => void) => {
    text(`$${name}`);
    body();
    text(`${binary ? "\n" : ""}$End${name}`);
  };
  const parameters = reals(...(parametric ? [0.25, 0.75] : []));

  section("MeshFormat", () => {
    text(`${version} ${binary ? 1 : 0} ${size}`);
    if (binary) row(ints(1));
  });
  if (names.length > 0)
    section("PhysicalNames", () => {
      text(`${names.length}`);
      for (const [dimension, group, name] of names) text(`${dimension} ${group} "${name}"`);
    });

  if (version === "2.2") {
    section(parametric ? "ParametricNodes" : "Nodes", () => {
      text(`${nodes.length}`);
      for (const [tag, ...point] of nodes)
        row(ints(tag), reals(...point), parametric ? ints(2, 1) : [], parameters);
    });
    const copies = entities.flatMap(({ type, groups, elements }, entity) =>
      elements.flatMap((element) =>
        (groups.length > 0 ? groups : [0]).map((group) => ({ type, rest: [group, entity + 1, ...element] })),
      ),
    );
    section("Elements", () => {
      text(`${copies.length}`);
      for (const [i, { type, rest }] of copies.entries())
        row(binary ? ints(type, 1, 2, i + 1) : ints(i + 1, type, 2), ints(...rest));
    });
    return Buffer.concat(parts);
  }

  section("Entities", () => {
    row(sizes(...[0, 1, 2, 3].map((d) => entities.filter(({ dimension }) => dimension === d).length)));
    for (const d of [0, 1, 2, 3])
      for (const [i, { dimension, groups }] of entities.entries()) {
        const [extent, boundary] = d === 0 ? [reals(0, 0, 0), []] : [reals(0, 0, 0, 1, 1, 1), sizes(0)];
        if (dimension === d) row(ints(i + 1), extent, sizes(groups.length), ints(...groups), boundary);
      }
  });
  section("Nodes", () => {
    const tags = nodes.map(([tag]) => tag);
    row(sizes(1, nodes.length, Math.min(...tags), Math.max(...tags)));
    row(ints(2, 1, Number(parametric)), sizes(nodes.length));
    for (const tag of tags) row(sizes(tag));
    for (const [, ...point] of nodes) row(reals(...point), parameters);
  });
  section("Elements", () => {
    const total = entities.flatMap(({ elements }) => elements).length;
    row(sizes(entities.length, total, 1, total));
    let tag = 0;
    for (const [i, { dimension, type, elements }] of entities.entries()) {
      row(ints(dimension, i + 1, type), sizes(elements.length));
      for (const element of elements) row(sizes(++tag, ...element));
    }
  });
  return Buffer.concat(parts);
}
