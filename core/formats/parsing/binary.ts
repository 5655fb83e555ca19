import { InputError } from "../../base/errors.ts";

export type NumberType = `${"Int" | "Uint"}${8 | 16 | 32}` | `Float${32 | 64}` | `Big${"Int" | "Uint"}64`;

/** What PLY and the two forms of VTK call each type. */
const TYPE_NAMES: [NumberType, number, string[]][] = [
  ["Int8", 1, ["int8", "char"]],
  ["Uint8", 1, ["uint8", "uchar", "unsigned_char"]],
  ["Int16", 2, ["int16", "short"]],
  ["Uint16", 2, ["uint16", "ushort", "unsigned_short"]],
  ["Int32", 4, ["int32", "int", "vtktypeint32", "vtkidtype"]],
  ["Uint32", 4, ["uint32", "uint", "unsigned_int", "vtktypeuint32"]],
  ["BigInt64", 8, ["int64", "long", "vtktypeint64"]],
  ["BigUint64", 8, ["uint64", "unsigned_long", "vtktypeuint64"]],
  ["Float32", 4, ["float32", "float"]],
  ["Float64", 8, ["float64", "double"]],
];

export const WIDTHS = Object.fromEntries(TYPE_NAMES.map(([type, width]) => [type, width])) as Record<
  NumberType,
  number
>;

export const numberTypeNamed = (name: string): NumberType | undefined =>
  TYPE_NAMES.find(([, , names]) => names.includes(name.toLowerCase()))?.[0];

/** One character a byte, so that a position in the text of a binary file's header is its position in the file. */
export const bytesAsText = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");

export class ByteReader {
  position: number;
  readonly #view: DataView;
  readonly #littleEndian: boolean;

  constructor(bytes: Uint8Array, position: number, littleEndian: boolean) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.position = position;
    this.#littleEndian = littleEndian;
  }

  error(cause: string): InputError {
    return new InputError(`byte ${this.position}: ${cause}`);
  }

  number(type: NumberType, what: string): number {
    const at = this.position;
    this.skip(WIDTHS[type], what);
    return Number(this.#view[`get${type}`](at, this.#littleEndian));
  }

  numbers(count: number, type: NumberType, what: string): Float64Array {
    this.#require(count * WIDTHS[type], what);
    return new Float64Array(count).map(() => this.number(type, what));
  }

  skip(bytes: number, what: string): void {
    this.#require(bytes, what);
    this.position += bytes;
  }

  #require(bytes: number, what: string): void {
    if (bytes >= 0 && this.position + bytes <= this.#view.byteLength) return;
    throw this.error(`the data end before ${what}. The file is truncated, or a count in it is wrong`);
  }
}
