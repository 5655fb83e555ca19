import { InputError } from "../../base/errors.ts";
import { checkFileSize } from "../../base/limits.ts";
import { decodeText, quote } from "../../base/text.ts";
import { bytesAsText } from "../parsing/binary.ts";
import { Scanner } from "../parsing/scanner.ts";
import { readObj } from "./obj.ts";
import { OFF_KEYWORD, readBinaryOff, readTextOff } from "./off.ts";
import { readBinaryPly, readTextPly } from "./ply.ts";
import type { Polygons } from "./polygons.ts";
import { binaryStlLayout, readBinaryStl, readTextStl } from "./stl.ts";

const SNIFFED_BYTES = 4096;
const FORMATS = "Give a surface as OBJ, STL, PLY or OFF";
/** Reading these as text gives the message that fits. */
const ARCHIVE_MARKS = ["\x1f\x8b", "PK\x03\x04"];

/** Files that people take for surfaces, by their start. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^\s*(MeshVersionFormatted|# vtk|\$MeshFormat)/i, "a finite element mesh, such as a template"],
  [/^\s*(<|MFEM)/i, "XML or a spline volume. A spline volume needs no template and no fit"],
  [/^\s*ISO-10303/, "a STEP file"],
  [/^\W*node\W+x\W+y\W+z/i, "a list of anchors"],
];

function readText(text: string): Polygons {
  const first = new Scanner(text).peek();
  if (/^ply$/i.test(first)) return readTextPly(text);
  if (/^(solid|facet$)/i.test(first)) return readTextStl(text);
  if (/^[ \t]*v[ \t]/im.test(text)) return readObj(text);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(text.slice(0, SNIFFED_BYTES)));
  if (other) throw new InputError(`this is ${other[1]}. ${FORMATS}`);
  if (OFF_KEYWORD.test(first) || /^\s*\d+ +\d+ +\d+ *\n/.test(text)) return readTextOff(text);
  const cause = first === "" ? "the file is empty" : `the format is unknown: the file starts with ${quote(first)}`;
  throw new InputError(`${cause}. ${FORMATS}`);
}

function readAnyFormat(bytes: Uint8Array): Polygons {
  const start = bytesAsText(bytes.subarray(0, SNIFFED_BYTES));
  if (/^ply\s/i.test(start) && /^format\s+binary/im.test(start)) return readBinaryPly(bytes);
  const binaryOff = /^\w*OFF[ \t]+BINARY.*\r?\n/i.exec(start);
  if (binaryOff) return readBinaryOff(bytes, binaryOff[0]);
  // Text in UTF-16 has zero bytes too, but never two together.
  const binary = start.includes("\0\0") && !ARCHIVE_MARKS.some((mark) => start.startsWith(mark));
  return binary || binaryStlLayout(bytes) ? readBinaryStl(bytes) : readText(decodeText(bytes));
}

/** The faces of a surface in any known format, told by its content. */
export function readPolygons(bytes: Uint8Array): Polygons {
  checkFileSize(bytes.length);
  const polygons = readAnyFormat(bytes);
  const { vertices, corners } = polygons;
  if (corners.length === 0) throw new InputError("the file has no faces. A cloud of points must be meshed first");
  const broken = corners.find((at) => !Number.isFinite(vertices[3 * at] + vertices[3 * at + 1] + vertices[3 * at + 2]));
  if (broken === undefined) return polygons;
  throw new InputError(`vertex ${broken}, counted from 0, has a coordinate that is not a finite number`);
}
