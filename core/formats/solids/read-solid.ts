import { solidFromMesh } from "../../geometry/solids/from-mesh.ts";
import type { Solid } from "../../geometry/solids/solid.ts";
import { readTriangles } from "../surfaces/read-surface.ts";
import { declaredMetres } from "./cad-units.ts";
import { readCad } from "./read-cad.ts";
import { cadFormatOf } from "./sniff.ts";

export { declaredMetres } from "./cad-units.ts";
export { isSolidFile } from "./sniff.ts";

export interface SolidOptions {
  /** The study's unit of length. A CAD file is converted to it, or with none stays in its own. */
  metres?: number;
  accuracy?: number;
}

export interface ReadSolid {
  solid: Solid;
  /** The unit that the solid is in, where that is known. */
  metres?: number;
  warnings: string[];
}

/** Reads STL, OBJ, PLY, OFF, STEP or IGES, told by content. Errors name no file. */
export async function readSolid(bytes: Uint8Array, options: SolidOptions = {}): Promise<ReadSolid> {
  const { accuracy = 0.01 } = options;
  const format = cadFormatOf(bytes);
  if (!format) return { ...(await solidFromMesh(readTriangles(bytes), accuracy)), metres: options.metres };
  const own = declaredMetres(bytes);
  const metres = options.metres ?? own ?? 1e-3;
  const { solid, warnings } = await readCad(format, bytes, metres, accuracy);
  if (!own) warnings.push(`the ${format} file names no unit of length, so millimetres were assumed. Check its size`);
  return { solid, metres, warnings };
}
