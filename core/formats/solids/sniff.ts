import { decodeText } from "../../base/text.ts";
import { bytesAsText } from "../parsing/binary.ts";
import { binaryStlLayout } from "../surfaces/stl.ts";
import type { CadFormat } from "./cad-mesh.ts";

const SNIFFED_BYTES = 16_384;

const STEP_START = /^(\s|\/\*[\s\S]*?\*\/)*ISO-10303-21\s*;/i;
/** Every line has its section's letter in column 73, and its number after that. */
const IGES_START = /^\n*.{72}[SG][ 0]{6}1/;
const MESH_STARTS = [
  /^\s*(ply\s|solid(\s|$)|facet\s)/i,
  /^\s*solid.*\n\s*facet\s/i,
  /^(\s*#.*\n)*\s*(ST)?C?N?OFF(\b|\d)/i,
  /^[ \t]*v[ \t]+[-+.\d]/im,
];

/** The start of a file as text, whatever its encoding. */
function startOf(bytes: Uint8Array): string {
  const start = bytes.subarray(0, SNIFFED_BYTES);
  try {
    return decodeText(start).replace(/^ï»¿/, "");
  } catch {
    return bytesAsText(start);
  }
}

export function cadFormatOf(bytes: Uint8Array): CadFormat | undefined {
  const start = startOf(bytes);
  return STEP_START.test(start) ? "STEP" : IGES_START.test(start) ? "IGES" : undefined;
}

/** A binary STL file that was cut short still has a plausible count, and triangles that end in two like bytes. */
function isCutStl(bytes: Uint8Array): boolean {
  if (bytes.length < 84 + 3 * 50 || bytes[83] !== 0) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const mark = (triangle: number): number => view.getUint16(84 + 50 * triangle + 48);
  const count = view.getUint32(80, true);
  const normal = Math.hypot(...[84, 88, 92].map((at) => view.getFloat32(at, true)));
  const unit = normal === 0 || Math.abs(normal - 1) < 1e-3;
  return unit && 84 + 50 * count > bytes.length && mark(0) === mark(1) && mark(1) === mark(2);
}

/** Whether the content is STL, OBJ, PLY, OFF, STEP or IGES. Only its start is read. */
export function isSolidFile(bytes: Uint8Array): boolean {
  if (cadFormatOf(bytes) || binaryStlLayout(bytes)?.count || isCutStl(bytes)) return true;
  const start = startOf(bytes);
  return !/^\s*</.test(start) && MESH_STARTS.some((pattern) => pattern.test(start));
}
