import { quote } from "../../base/text.ts";
import { Scanner } from "../parsing/scanner.ts";
import { PolygonList, type Polygons } from "./polygons.ts";

function readVertex(scanner: Scanner, list: PolygonList): void {
  const coordinate = (): number => {
    if (scanner.atLineEnd()) throw scanner.error("a vertex needs three coordinates");
    return scanner.number("a coordinate");
  };
  list.addVertex(coordinate(), coordinate(), coordinate());
}

/** Gives the highest vertex that the face names. */
function readFace(scanner: Scanner, list: PolygonList): number {
  let highest = -1;
  let corners = 0;
  for (; !scanner.atLineEnd(); corners++) {
    const word = scanner.word("a vertex");
    if (!/^[+-]?\d+(\/|$)/.test(word)) throw scanner.error(`expected the number of a vertex but found ${quote(word)}`);
    const number = Number.parseInt(word, 10);
    const vertex = number < 0 ? list.vertexCount + number : number - 1;
    if (vertex < 0) throw scanner.error(`a face names vertex ${number}, which does not exist. OBJ counts from 1`);
    highest = Math.max(highest, vertex);
    list.addCorner(vertex);
  }
  if (corners < 3) throw scanner.error("a face needs three vertices or more");
  list.endFace();
  return highest;
}

/** Wavefront OBJ. All objects and groups make one surface, and all but vertices and faces is passed over. */
export function readObj(source: string): Polygons {
  // A backslash continues a line of numbers. Elsewhere it may be the end of a path.
  const scanner = new Scanner(source.replace(/(?<=[\d\s])\\\n(?=[ \t]*[-+.\d])/g, " "));
  const list = new PolygonList();
  let highest = { vertex: -1, position: 0 };
  while (!scanner.atEnd()) {
    const { position } = scanner;
    const keyword = scanner.word("a keyword").toLowerCase();
    if (keyword === "v") readVertex(scanner, list);
    else if (keyword === "surf") throw scanner.error("free-form surfaces are not read. Export polygons");
    else if (keyword === "f") {
      const vertex = readFace(scanner, list);
      if (vertex > highest.vertex) highest = { vertex, position };
    }
    if (!scanner.atLineEnd()) scanner.line("the rest of the line");
  }
  // Faces may stand before their vertices, so only now is it known which exist.
  if (highest.vertex < list.vertexCount) return list.finish();
  scanner.position = highest.position;
  scanner.word("a face");
  throw scanner.error(`a face names vertex ${highest.vertex + 1}, but the file has ${list.vertexCount} vertices`);
}
