import { InputError } from "../../base/errors.ts";
import { TripleIndex } from "../../geometry/surfaces/triple-index.ts";
import { ByteReader } from "../parsing/binary.ts";
import { Scanner } from "../parsing/scanner.ts";
import { checkCount, MAX_TRIANGLES } from "./limits.ts";
import { PolygonList, type Polygons } from "./polygons.ts";

const COUNT_AT = 80;
const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;
const NORMAL_BYTES = 12;
/** Some writers pad the file, or end it with a line break. */
const MOST_PADDING = 512;

/** STL has no vertex numbers. Equal points get one, so that face lists can be compared as in other formats. */
function numberVertices({ vertices, ends }: Omit<Polygons, "corners">): Polygons {
  if (!vertices.every(Number.isFinite)) {
    const corner = Math.floor(vertices.findIndex((x) => !Number.isFinite(x)) / 3);
    const face = ends.findIndex((end) => end > corner);
    throw new InputError(`triangle ${face + 1} has a coordinate that is not a finite number`);
  }
  const index = new TripleIndex(vertices.length / 3);
  const corners = new Int32Array(vertices.length / 3).map((_, at) =>
    index.add(vertices[3 * at], vertices[3 * at + 1], vertices[3 * at + 2]),
  );
  return { vertices: index.triples(), corners, ends };
}

const declaredCount = (bytes: Uint8Array, littleEndian: boolean): number =>
  new ByteReader(bytes, COUNT_AT, littleEndian).number("Uint32", "the number of triangles");

/** The header is free text, and may even start with "solid", so only the size tells a binary STL file. */
export function binaryStlLayout(bytes: Uint8Array): { count: number; littleEndian: boolean } | undefined {
  const room = bytes.length - HEADER_BYTES;
  if (room < 0) return undefined;
  for (const littleEndian of [true, false]) {
    const count = declaredCount(bytes, littleEndian);
    const spare = room - TRIANGLE_BYTES * count;
    if (spare === 0 || (count > 0 && spare > 0 && spare <= MOST_PADDING)) return { count, littleEndian };
  }
  // A writer that streams may never go back to fill the count in.
  const uncounted = declaredCount(bytes, true) === 0 && room % TRIANGLE_BYTES === 0;
  return uncounted ? { count: room / TRIANGLE_BYTES, littleEndian: true } : undefined;
}

export function readBinaryStl(bytes: Uint8Array): Polygons {
  const layout = binaryStlLayout(bytes);
  if (!layout) {
    const cause = "the file is binary, but is not PLY, OFF or an STL file of the size that its header gives";
    throw new InputError(`${cause}. It is truncated, or in another format: save it as OBJ, STL, PLY or OFF`);
  }
  const { count, littleEndian } = layout;
  checkCount(count, MAX_TRIANGLES, "triangles");
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  const vertices = new Float64Array(9 * count).map((_, at) =>
    view.getFloat32(TRIANGLE_BYTES * Math.floor(at / 9) + NORMAL_BYTES + 4 * (at % 9), littleEndian),
  );
  return numberVertices({ vertices, ends: new Int32Array(count).map((_, face) => 3 * face + 3) });
}

/** Normals are not read: writers leave them zero, wrong or not numbers at all. */
export function readTextStl(text: string): Polygons {
  const scanner = new Scanner(text);
  const list = new PolygonList();
  let corners = 0;
  while (!scanner.atEnd()) {
    const word = scanner.word("a keyword").toLowerCase();
    if (word === "vertex") {
      list.addCorner(list.vertexCount);
      list.addVertex(scanner.number("x"), scanner.number("y"), scanner.number("z"));
      corners++;
    } else if (word === "endloop") {
      if (corners < 3) throw scanner.error("a facet needs three vertices");
      list.endFace();
      corners = 0;
    } else if (word === "solid" || word === "endsolid") {
      // The name may hold any word.
      while (!scanner.atLineEnd() && !scanner.accept("facet")) scanner.word("a name");
    }
  }
  if (corners > 0) throw scanner.error("the last facet does not end. The file is truncated");
  return numberVertices(list.finish());
}
