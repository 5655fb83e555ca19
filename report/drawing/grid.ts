import type { DataArray } from "../../core/formats/results/vtu-file.ts";

const ARRAY_TYPES = { Float64: Float64Array, Float32: Float32Array, Int32: Int32Array, UInt8: Uint8Array };
const ARRAY = /<DataArray type="(\w+)" Name="([^"]*)" NumberOfComponents="(\d+)" format="appended" offset="(\d+)"/g;
const LONGEST_HEAD = 2 ** 20;

export interface NamedArray {
  name: string;
  components: number;
  values: DataArray;
}

/** The content of a .vtu file. */
export interface Grid {
  points: DataArray;
  connectivity: DataArray;
  types: DataArray;
  /** For each cell, its patch or body. */
  owners: DataArray;
  fields: NamedArray[];
}

/** Some nodes of a grid, and cells whose corners count among those. */
export interface Drawing {
  nodes: number[];
  triangles: number[];
  hexahedra: number[];
}

/** Reads a result file of isofleet's own. The arrays are views of the bytes, which may be hundreds of megabytes. */
export function readGrid(file: Uint8Array): Grid {
  const damaged = new Error("the file is truncated, or not a result of isofleet's");
  const bytes = file.byteOffset % 8 === 0 ? file : new Uint8Array(file);
  const text = Buffer.from(bytes.subarray(0, LONGEST_HEAD)).toString("latin1");
  const [head] = /^.*?<AppendedData encoding="raw">\s*_/s.exec(text) ?? [];
  if (!head) throw damaged;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const section = (tag: string): NamedArray[] =>
    [...(head.split(new RegExp(`</?${tag}\\b`))[1] ?? "").matchAll(ARRAY)].map(([, type, name, components, offset]) => {
      const [Type, start] = [ARRAY_TYPES[type as keyof typeof ARRAY_TYPES], head.length + Number(offset) + 8];
      const length = start <= bytes.length ? Number(view.getBigUint64(start - 8, true)) : Infinity;
      if (!Type || start + length > bytes.length) throw damaged;
      const values = new Type(bytes.buffer as ArrayBuffer, bytes.byteOffset + start, length / Type.BYTES_PER_ELEMENT);
      return { name, components: Number(components), values };
    });
  const [[points], [connectivity, , types], [owners]] = ["Points", "Cells", "CellData"].map((tag) =>
    section(tag).map(({ values }) => values),
  );
  if (!points || !types?.length || !owners) throw damaged;
  return { points, connectivity, types, owners, fields: section("PointData") };
}
