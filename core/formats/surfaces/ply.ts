import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { ByteReader, bytesAsText, type NumberType, numberTypeNamed, WIDTHS } from "../parsing/binary.ts";
import { Scanner } from "../parsing/scanner.ts";
import { checkCount, MAX_TRIANGLES, MAX_VERTICES } from "./limits.ts";
import { PolygonList, type Polygons } from "./polygons.ts";

const MAX_HEADER_BYTES = 2 ** 20;
const AXES = ["x", "y", "z"];
const CORNER_LISTS = ["vertex_indices", "vertex_index"];

interface Property {
  name: string;
  type: NumberType;
  /** Only a list has one. */
  lengthType?: NumberType;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** The body of a file, be it text or binary. */
interface Values {
  number(type: NumberType, what: string): number;
  skip(type: NumberType, what: string): void;
  error(cause: string): InputError;
}

function readProperty(scanner: Scanner): Property {
  const type = (): NumberType => {
    const word = scanner.word("a type");
    const known = numberTypeNamed(word);
    if (!known) throw scanner.error(`${quote(word)} is not a type of PLY`);
    return known;
  };
  const lengthType = scanner.accept("list") ? type() : undefined;
  return { lengthType, type: type(), name: scanner.word("a name").toLowerCase() };
}

function readHeader(scanner: Scanner): Element[] {
  const elements: Element[] = [];
  while (!scanner.accept("end_header")) {
    if (scanner.accept("element")) {
      elements.push({ name: scanner.word("a name").toLowerCase(), count: scanner.integer("a count"), properties: [] });
    } else if (scanner.accept("property")) elements.at(-1)?.properties.push(readProperty(scanner));
    else scanner.line('"end_header"');
  }
  return elements;
}

function readLength(values: Values, type: NumberType, what: string): number {
  const length = values.number(type, what);
  if (Number.isInteger(length) && length >= 0) return length;
  throw values.error(`a list in ${what} has the length ${length}. Check the counts and properties in the header`);
}

function skipProperty(values: Values, { type, lengthType }: Property, what: string): void {
  for (let left = lengthType ? readLength(values, lengthType, what) : 1; left > 0; left--) values.skip(type, what);
}

function readVertices(values: Values, { count, properties }: Element, list: PolygonList): void {
  checkCount(count, MAX_VERTICES, "vertices");
  const axes = properties.map(({ name, lengthType }) => (lengthType ? -1 : AXES.indexOf(name)));
  const missing = AXES.find((_, axis) => !axes.includes(axis));
  if (missing) throw new InputError(`the header gives the vertices no property ${missing}`);
  const point = [0, 0, 0];
  for (let vertex = 0; vertex < count; vertex++) {
    properties.forEach((property, index) => {
      if (axes[index] < 0) skipProperty(values, property, "a vertex");
      else point[axes[index]] = values.number(property.type, "a vertex");
    });
    list.addVertex(point[0], point[1], point[2]);
  }
}

/** In a strip, each vertex makes a triangle with the two before it, and -1 starts a new strip. */
function addStrips(list: PolygonList, length: number, nextVertex: () => number): void {
  let [a, b] = [-1, -1];
  for (let left = length; left > 0; left--) {
    const c = nextVertex();
    if (Math.min(a, b, c) >= 0) {
      for (const vertex of [a, b, c]) list.addCorner(vertex);
      list.endFace();
    }
    [a, b] = [b, c];
  }
}

function readFaces(values: Values, { name, count, properties }: Element, vertices: number, list: PolygonList): void {
  checkCount(count, MAX_TRIANGLES, "faces");
  const corners = properties.find((property) => property.lengthType && CORNER_LISTS.includes(property.name));
  if (!corners?.lengthType) throw new InputError("the header gives the faces no list named vertex_indices");
  const strips = name === "tristrips";
  const nextVertex = (): number => {
    const vertex = values.number(corners.type, "a face");
    if (Number.isInteger(vertex) && vertex >= (strips ? -1 : 0) && vertex < vertices) return vertex;
    throw values.error(`a face names vertex ${vertex}, but the file has ${vertices} vertices, counted from 0`);
  };
  for (let face = 0; face < count; face++) {
    for (const property of properties) {
      if (property !== corners) skipProperty(values, property, "a face");
      else if (strips) addStrips(list, readLength(values, corners.lengthType, "a strip"), nextVertex);
      else
        for (let left = readLength(values, corners.lengthType, "a face"); left > 0; left--)
          list.addCorner(nextVertex());
    }
    list.endFace();
  }
}

function readBody(values: Values, elements: Element[]): Polygons {
  const list = new PolygonList();
  const vertices = elements.find(({ name }) => name === "vertex");
  const faces = elements.find(({ name, count }) => count > 0 && (name === "face" || name === "tristrips"));
  if (!vertices || !faces) return list.finish();
  const last = Math.max(elements.indexOf(vertices), elements.indexOf(faces));
  for (const element of elements.slice(0, last + 1)) {
    if (element === vertices) readVertices(values, element, list);
    else if (element === faces) readFaces(values, element, vertices.count, list);
    else if (element.properties.length > 0) {
      for (let left = element.count; left > 0; left--) {
        for (const property of element.properties) skipProperty(values, property, "an element");
      }
    }
  }
  return list.finish();
}

export function readTextPly(text: string): Polygons {
  const scanner = new Scanner(text);
  const values: Values = {
    number: (_, what) => scanner.number(what),
    skip: (_, what) => scanner.word(what),
    error: (cause) => scanner.error(cause),
  };
  return readBody(values, readHeader(scanner));
}

export function readBinaryPly(bytes: Uint8Array): Polygons {
  const start = bytesAsText(bytes.subarray(0, MAX_HEADER_BYTES));
  // The first byte of the data may look like a line end, so the header's own first line says which kind it uses.
  const lineEnd = /\r\n|\n|\r/.exec(start)?.[0] ?? "\n";
  const end = new RegExp(`^end_header[ \t]*(${lineEnd}|\r?\n)`, "im").exec(start);
  if (!end) throw new InputError(`the header does not end within ${MAX_HEADER_BYTES} bytes. The file is damaged`);
  const header = start.slice(0, end.index + end[0].length);
  const reader = new ByteReader(bytes, header.length, !/^format\s+binary_big_endian/im.test(header));
  const values: Values = {
    number: (type, what) => reader.number(type, what),
    skip: (type, what) => reader.skip(WIDTHS[type], what),
    error: (cause) => reader.error(cause),
  };
  return readBody(values, readHeader(new Scanner(header.replace(/\r\n?/g, "\n"))));
}
