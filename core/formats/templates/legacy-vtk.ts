import { InputError } from "../../base/errors.ts";
import { decodeText, quote } from "../../base/text.ts";
import { ByteReader, bytesAsText, numberTypeNamed } from "../parsing/binary.ts";
import { Scanner } from "../parsing/scanner.ts";
import { checkCount, MAX_CELLS, MAX_NODES } from "../surfaces/limits.ts";
import { type Hexahedra, ONLY_HEXAHEDRA, vtkBlocks } from "./cells.ts";

/** Goes from keyword to keyword, past whatever else the file holds. The numbers are text, or big-endian bytes. */
class Sections {
  readonly #bytes: Uint8Array | undefined;
  readonly #text: string;
  #position: number;

  constructor(bytes: Uint8Array) {
    const raw = bytesAsText(bytes);
    this.#bytes = /^.*\r?\n.*\r?\n\s*BINARY/i.test(raw) ? bytes : undefined;
    this.#text = this.#bytes ? raw : decodeText(bytes);
    // The title, on the second line, may hold any word.
    this.#position = Math.max(0, this.#text.search(/^[ \t]*DATASET\s/im));
  }

  /** The words after a keyword, where `rest` matches them. */
  find(keyword: string, rest: string): string[] | undefined {
    const pattern = new RegExp(`${keyword}\\s+${rest}[ \\t]*\\r?\\n?`, "gi");
    pattern.lastIndex = this.#position;
    const match = pattern.exec(this.#text);
    if (match) this.#position = pattern.lastIndex;
    return match?.slice(1);
  }

  expect(keyword: string, rest: string): string[] {
    const words = this.find(keyword, rest);
    if (!words) throw new InputError(`the file has no ${keyword} section. It is truncated, or holds no hexahedra`);
    return words;
  }

  numbers(count: number, typeName: string, what: string): Float64Array {
    const type = numberTypeNamed(typeName);
    if (!type) throw new InputError(`${what} have the unknown type ${quote(typeName)}`);
    const bytes = this.#bytes && new ByteReader(this.#bytes, this.#position, false);
    const scanner = new Scanner(this.#text, this.#position);
    const values = bytes ? bytes.numbers(count, type, what) : scanner.numbers(count, what);
    this.#position = (bytes ?? scanner).position;
    return values;
  }
}

/** Version 5.1 lists where each cell starts. Before it, each cell starts with its number of nodes. */
function readCells(sections: Sections): Float64Array[] {
  const [count, size] = sections.expect("CELLS", "(\\d+)\\s+(\\d+)").map(Number);
  checkCount(count, MAX_CELLS, "cells");
  const offsetType = sections.find("OFFSETS", "(\\w+)");
  if (offsetType) {
    const offsets = sections.numbers(count, offsetType[0], "the offsets");
    const nodes = sections.numbers(size, sections.expect("CONNECTIVITY", "(\\w+)")[0], "the cells");
    return [...offsets.subarray(1)].map((end, cell) => nodes.subarray(offsets[cell], end));
  }
  const values = sections.numbers(size, "int", "the cells");
  let end = 0;
  return Array.from({ length: count }, () => {
    const start = end + 1;
    end = start + values[end];
    return values.subarray(start, end);
  });
}

export function readLegacyVtk(bytes: Uint8Array): Hexahedra {
  const sections = new Sections(bytes);
  const [dataset] = sections.expect("DATASET", "(\\w+)");
  if (dataset.toUpperCase() !== "UNSTRUCTURED_GRID") {
    throw new InputError(`the dataset is ${quote(dataset)}. ${ONLY_HEXAHEDRA}: save it as an UNSTRUCTURED_GRID`);
  }
  const [count, type] = sections.expect("POINTS", "(\\d+)\\s+(\\w+)");
  checkCount(Number(count), MAX_NODES, "nodes");
  const nodes = sections.numbers(3 * Number(count), type, "the points");
  const cells = readCells(sections);
  const typeCount = Number(sections.expect("CELL_TYPES", "(\\d+)")[0]);
  if (typeCount !== cells.length) throw new InputError(`there are ${cells.length} cells but ${typeCount} cell types`);
  return { nodes, blocks: vtkBlocks(sections.numbers(typeCount, "int", "the cell types"), (cell) => cells[cell]) };
}
