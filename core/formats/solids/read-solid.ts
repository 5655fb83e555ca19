import { InputError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";
import { boundingBox, diagonalOf } from "../../geometry/primitives/box.ts";
import type { Solid } from "../../geometry/solids/solid.ts";
import { dropUnusedVertices, weldNearVertices } from "../../geometry/surfaces/weld.ts";
import { readSurface } from "../surfaces/read-surface.ts";
import { triangulateCad } from "./cad-pool.ts";
import { declaredMetres } from "./cad-units.ts";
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
  const format = cadFormatOf(bytes);
  const plain = (count: number): Pick<Solid, "bodyOf" | "faceOf" | "touching"> => ({
    bodyOf: new Int32Array(count),
    faceOf: new Int32Array(count),
    touching: new Int32Array(count).fill(-1),
  });
  if (!format) {
    const surface = readSurface(bytes);
    const tolerance = 1e-6 * diagonalOf(boundingBox(surface.vertices));
    const solid = {
      ...surface,
      ...plain(surface.triangles.length / 3),
      bodies: [{}],
      faces: [{ number: 1 }],
      tolerance,
    };
    return { solid, metres: options.metres, warnings: [] };
  }
  const metres = options.metres ?? declaredMetres(bytes) ?? 1e-3;
  const { meshes } = await triangulateCad({
    format,
    bytes: Buffer.from(decodeText(bytes)),
    deflection: 1e-3,
    angle: 0.2,
  });
  if (meshes?.length !== 1) throw new InputError(`the ${format} file does not hold exactly one solid`);
  const [{ name, triangles, faces }] = meshes;
  const vertices = meshes[0].vertices.map((x) => x * (1e-3 / metres));
  const diagonal = diagonalOf(boundingBox(vertices));
  const surface = dropUnusedVertices(weldNearVertices({ vertices, triangles }, 1e-9 * diagonal));
  const marks = plain(triangles.length / 3);
  for (const [face, { end }] of faces.entries()) marks.faceOf.fill(face, faces[face - 1]?.end ?? 0, end);
  const listed = faces.map(({ colour }, face) => ({ number: face + 1, colour }));
  const solid = { ...surface, ...marks, bodies: [{ name }], faces: listed, tolerance: 1e-3 * diagonal };
  return { solid, metres, warnings: [] };
}
