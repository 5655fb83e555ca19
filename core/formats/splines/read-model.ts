import { InputError } from "../../base/errors.ts";
import { decodeText, quote } from "../../base/text.ts";
import type { Model } from "../../geometry/splines/model.ts";
import { Scanner } from "../parsing/scanner.ts";
import { readG2 } from "./g2.ts";
import { readGeopdes } from "./geopdes.ts";
import { readGismo } from "./gismo.ts";
import { readMfem } from "./mfem.ts";
import { normalizeModel } from "./normalize.ts";

export { normalizeModel };

const FORMATS =
  "Give a solid as STEP, IGES, STL, OBJ, PLY or OFF, or a spline volume as G+Smo XML, GeoPDEs text, an MFEM NURBS mesh or GoTools g2";
const SURFACE = "a polygon surface, not a spline volume. Fit a volume to it with a template";

/** Files that people take for volumes, by their first word. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^(solid|ply|[cn]*off|v|vn|vt|o|g|mtllib)$/i, SURFACE],
  [/^MeshVersionFormatted/i, `a Medit mesh, not a spline volume. It can be the template to which surfaces are fitted`],
  [/^(\$MeshFormat|ASCII|BINARY|vtk)$/i, `a finite element mesh, not a spline volume. ${FORMATS}`],
  [/^ISO-10303/, `a STEP file, which describes surfaces, not a spline volume. ${FORMATS}`],
];

/** A binary STL file is a header, a count, and 50 bytes a triangle. */
function isBinaryStl(bytes: Uint8Array): boolean {
  return (
    bytes.length >= 84 && bytes.length === 84 + 50 * new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true)
  );
}

function readText(text: string): Model {
  const scanner = new Scanner(text);
  const first = scanner.peek();
  if (first === "") throw new InputError(`the file is empty. ${FORMATS}`);
  if (first.startsWith("<")) return readGismo(text);
  if (/^mfem$/i.test(first)) return readMfem(scanner);
  if (/^\s*# LRSPLINE/.test(text))
    throw new InputError(`this is an LR spline, not a tensor-product volume. ${FORMATS}`);
  // GeoPDEs starts with a dimension, and g2 with a class number.
  if (/^[1-3]$/.test(first)) return readGeopdes(scanner);
  if (/^\d{3}$/.test(first)) return readG2(scanner);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(first));
  if (other) throw new InputError(`this is ${other[1]}`);
  throw new InputError(`the format is unknown: the file starts with ${quote(first)}. ${FORMATS}`);
}

/** Reads a spline volume or planar model in any known format, told by its content. Errors give the place and cause, but no file name. */
export function readModel(bytes: Uint8Array): Model {
  const binaryPly = /^ply\s+format binary/.test(String.fromCharCode(...bytes.subarray(0, 24)));
  if (binaryPly || isBinaryStl(bytes)) throw new InputError(`this is ${SURFACE}`);
  return normalizeModel(readText(decodeText(bytes)));
}
