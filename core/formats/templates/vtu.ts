import { inflateSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { decodeText, quote } from "../../base/text.ts";
import { ByteReader, bytesAsText, type NumberType, numberTypeNamed, WIDTHS } from "../parsing/binary.ts";
import { childrenNamed, parseXml, type XmlElement } from "../parsing/xml.ts";
import { checkCount, MAX_CELLS, MAX_NODES } from "../surfaces/limits.ts";
import { type Hexahedra, vtkBlocks } from "./cells.ts";

/** No array of a template within the limits is longer. */
const MOST_VALUES = 8 * MAX_CELLS;

interface Encoding {
  littleEndian: boolean;
  headerType: NumberType;
  compressor?: string;
  /** The bytes of the appended data from an offset on. */
  appended: (offset: number) => Uint8Array;
}

/** An array's header and its data are encoded apart, so padding may stand in the middle. */
const fromBase64 = (text: string): Uint8Array =>
  Buffer.concat((text.match(/[^=]+/g) ?? []).map((part) => Buffer.from(part, "base64")));

/** Raw appended data are not XML, so they are cut off before it is parsed. */
function splitAppended(bytes: Uint8Array): { xml: string; appended: Encoding["appended"] } {
  const raw = bytesAsText(bytes);
  const tag = /<AppendedData([^<>]*)>\s*_/.exec(raw);
  if (!tag) return { xml: decodeText(bytes), appended: () => new Uint8Array() };
  const start = tag.index + tag[0].length;
  return {
    xml: `${decodeText(bytes.subarray(0, tag.index))}</VTKFile>`,
    appended: (offset) =>
      /base64/.test(tag[1]) ? fromBase64(raw.slice(start + offset)) : bytes.subarray(start + offset),
  };
}

function inflate(block: Uint8Array, most: number, what: string): Uint8Array {
  try {
    return inflateSync(block, { maxOutputLength: most });
  } catch {
    throw new InputError(`${what} are damaged, or more than a template may have`);
  }
}

/** The data that follow an array's header. */
function unpack(bytes: Uint8Array, { littleEndian, headerType, compressor }: Encoding, what: string): Uint8Array {
  const reader = new ByteReader(bytes, 0, littleEndian);
  const take = (length: number): Uint8Array => {
    reader.skip(length, what);
    return bytes.subarray(reader.position - length, reader.position);
  };
  if (!compressor) return take(reader.number(headerType, what));
  if (!/zlib/i.test(compressor))
    throw new InputError(`${quote(compressor)} is not read. Save with zlib or no compression`);
  const [count] = reader.numbers(3, headerType, what);
  let room = 8 * MOST_VALUES;
  const blocks = [...reader.numbers(count, headerType, what)].map((length) => {
    const block = inflate(take(length), room, what);
    room -= block.length;
    return block;
  });
  return Buffer.concat(blocks);
}

function readArray(array: XmlElement | undefined, encoding: Encoding, what: string): Float64Array {
  if (!array) throw new InputError(`the file lacks ${what}`);
  const format = array.attributes.get("format")?.toLowerCase() ?? "ascii";
  const scanner = array.content();
  if (format === "ascii") return scanner.rest(what, MOST_VALUES);
  const type = numberTypeNamed(array.attributes.get("type") ?? "");
  if (!type) throw scanner.error(`${what} have an unknown type`);
  let inline = "";
  while (!scanner.atEnd()) inline += scanner.word(what);
  const packed = format === "appended" ? encoding.appended(Number(array.attributes.get("offset"))) : fromBase64(inline);
  const bytes = unpack(packed, encoding, what);
  return new ByteReader(bytes, 0, encoding.littleEndian).numbers(Math.floor(bytes.length / WIDTHS[type]), type, what);
}

/** VTK's XML form of an unstructured grid: text, base64 or raw, and compressed with zlib or not at all. */
export function readVtu(bytes: Uint8Array): Hexahedra {
  const { xml, appended } = splitAppended(bytes);
  const root = parseXml(xml).find(({ name }) => name === "vtkfile");
  const pieces = root?.children.flatMap((grid) =>
    grid.name === "unstructuredgrid" ? childrenNamed(grid, "piece") : [],
  );
  if (!root || pieces?.length !== 1)
    throw new InputError("this XML is not a VTK unstructured grid (.vtu) of one piece");
  const encoding: Encoding = {
    littleEndian: root.attributes.get("byte_order") !== "BigEndian",
    headerType: numberTypeNamed(root.attributes.get("header_type") ?? "") ?? "Uint32",
    compressor: root.attributes.get("compressor"),
    appended,
  };
  const arraysIn = (section: string): XmlElement[] =>
    childrenNamed(pieces[0], section).flatMap((element) => childrenNamed(element, "dataarray"));
  checkCount(Number(pieces[0].attributes.get("numberofpoints")), MAX_NODES, "nodes");
  const [corners, ends, types] = ["connectivity", "offsets", "types"].map((name) => {
    const array = arraysIn("cells").find(({ attributes }) => attributes.get("name")?.toLowerCase() === name);
    return readArray(array, encoding, `the cells' ${name}`);
  });
  return {
    nodes: readArray(arraysIn("points")[0], encoding, "the points"),
    blocks: vtkBlocks(types, (cell) => corners.subarray(ends[cell - 1] ?? 0, ends[cell] ?? 0)),
  };
}
