import { ByteReader } from "../parsing/binary.ts";
import { Scanner } from "../parsing/scanner.ts";
import { checkCount, MAX_TRIANGLES, MAX_VERTICES } from "./limits.ts";
import { PolygonList, type Polygons } from "./polygons.ts";

/** The letters before OFF say that each vertex also has texture coordinates, a colour or a normal. */
export const OFF_KEYWORD = /^(ST)?(C)?(N)?C?OFF/i;

function checkCounts(vertices: number, faces: number): void {
  checkCount(vertices, MAX_VERTICES, "vertices");
  checkCount(faces, MAX_TRIANGLES, "faces");
}

const unknownVertex = (vertex: number, count: number): string =>
  `a face names vertex ${vertex}, but the file has ${count} vertices, counted from 0`;

export function readTextOff(text: string): Polygons {
  const scanner = new Scanner(text);
  const skipRestOfLine = (): unknown => scanner.atLineEnd() || scanner.line("a colour");
  const keyword = OFF_KEYWORD.exec(scanner.peek());
  // The keyword may be absent, and some writers put no space after it.
  scanner.position += keyword?.[0].length ?? 0;
  const vertices = scanner.integer("the number of vertices");
  const faces = scanner.integer("the number of faces");
  checkCounts(vertices, faces);
  skipRestOfLine();
  const list = new PolygonList();
  for (let vertex = 0; vertex < vertices; vertex++) {
    list.addVertex(scanner.number("a vertex"), scanner.number("a vertex"), scanner.number("a vertex"));
    skipRestOfLine();
  }
  for (let face = 0; face < faces; face++) {
    for (let left = scanner.integer("the number of a face's corners"); left > 0; left--) {
      const vertex = scanner.integer("a face's vertex");
      if (vertex >= vertices) throw scanner.error(unknownVertex(vertex, vertices));
      list.addCorner(vertex);
    }
    list.endFace();
    skipRestOfLine();
  }
  return list.finish();
}

/** `header` is the file's first line. The format is big-endian, but some writers keep their machine's order. */
export function readBinaryOff(bytes: Uint8Array, header: string): Polygons {
  const firstCount = (littleEndian: boolean): number =>
    new ByteReader(bytes, header.length, littleEndian).numbers(2, "Uint32", "the counts").reduce((a, b) => a + b);
  const reader = new ByteReader(bytes, header.length, firstCount(true) < firstCount(false));
  const [vertices, faces] = reader.numbers(3, "Uint32", "the counts");
  checkCounts(vertices, faces);
  const [, texture, colour, normal] = OFF_KEYWORD.exec(header) ?? [];
  const extras = (texture ? 2 : 0) + (colour ? 4 : 0) + (normal ? 3 : 0);
  const list = new PolygonList();
  for (let vertex = 0; vertex < vertices; vertex++) {
    const [x, y, z] = reader.numbers(3 + extras, "Float32", "a vertex");
    list.addVertex(x, y, z);
  }
  for (let face = 0; face < faces; face++) {
    for (let left = reader.number("Uint32", "a face"); left > 0; left--) {
      const vertex = reader.number("Uint32", "a face");
      if (vertex >= vertices) throw reader.error(unknownVertex(vertex, vertices));
      list.addCorner(vertex);
    }
    list.endFace();
    reader.skip(4 * reader.number("Uint32", "a face's colour"), "a face's colour");
  }
  return list.finish();
}
