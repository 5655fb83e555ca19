import { escapeXml } from "../parsing/xml.ts";

const ARRAY_TYPES = { Float64: Float64Array, Float32: Float32Array, Int32: Int32Array, UInt8: Uint8Array };
const SECTIONS = ["PointData", "CellData", "Points", "Cells"] as const;
/** Each array follows its length in bytes, as a UInt64. */
const LENGTH_BYTES = 8;

export interface ArrayLayout {
  section: (typeof SECTIONS)[number];
  name: string;
  type: keyof typeof ARRAY_TYPES;
  components: number;
  tuples: number;
}

export type DataArray = Float64Array | Float32Array | Int32Array | Uint8Array;

const byteLength = ({ type, components, tuples }: ArrayLayout): number =>
  ARRAY_TYPES[type].BYTES_PER_ELEMENT * components * tuples;

/** The attributes that make viewers show the first scalar and the first vector. */
function activeArrays(layouts: ArrayLayout[]): string {
  const active = (role: string, components: number): string => {
    const first = layouts.find((layout) => layout.components === components);
    return first ? ` ${role}="${escapeXml(first.name)}"` : "";
  };
  return active("Scalars", 1) + active("Vectors", 3);
}

function header(points: number, cells: number, layouts: ArrayLayout[], offsets: number[]): string {
  const sections = SECTIONS.flatMap((section) => {
    const own = layouts.filter((layout) => layout.section === section);
    return [
      `<${section}${section === "PointData" ? activeArrays(own) : ""}>`,
      ...own.map(
        (layout) =>
          `<DataArray type="${layout.type}" Name="${escapeXml(layout.name)}" NumberOfComponents="${layout.components}" format="appended" offset="${offsets[layouts.indexOf(layout)]}"/>`,
      ),
      `</${section}>`,
    ];
  });
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `<UnstructuredGrid><Piece NumberOfPoints="${points}" NumberOfCells="${cells}">`,
    ...sections,
    "</Piece></UnstructuredGrid>",
    '<AppendedData encoding="raw">\n',
  ].join("\n");
}

/**
 * Lays out a whole .vtu file, and gives its arrays as views to fill in place. They lie one after another with no
 * gaps, widest type first, which keeps each aligned.
 */
export function allocateVtu(
  points: number,
  cells: number,
  layouts: ArrayLayout[],
): { bytes: Uint8Array; arrays: DataArray[] } {
  const width = (index: number): number => ARRAY_TYPES[layouts[index].type].BYTES_PER_ELEMENT;
  const offsets = layouts.map(() => 0);
  let size = 0;
  for (const index of [...layouts.keys()].sort((a, b) => width(b) - width(a))) {
    offsets[index] = size;
    size += LENGTH_BYTES + byteLength(layouts[index]);
  }
  const head = new TextEncoder().encode(header(points, cells, layouts, offsets));
  const tail = new TextEncoder().encode("\n</AppendedData>\n</VTKFile>\n");
  const start = 8 * Math.ceil((head.length + 1) / 8);
  const bytes = new Uint8Array(start + size + tail.length).fill(" ".charCodeAt(0), 0, start);
  bytes.set(head);
  bytes[start - 1] = "_".charCodeAt(0);
  bytes.set(tail, start + size);
  const arrays = layouts.map((layout, index) => {
    const at = start + offsets[index];
    new DataView(bytes.buffer).setBigUint64(at, BigInt(byteLength(layout)), true);
    return new ARRAY_TYPES[layout.type](bytes.buffer, at + LENGTH_BYTES, layout.components * layout.tuples);
  });
  return { bytes, arrays };
}
