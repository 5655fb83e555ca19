import { InputError } from "../../base/errors.ts";
import { decodeText, quote } from "../../base/text.ts";
import { type CadBodies, type CadPiece, closeBodies, solidFromCad } from "../../geometry/solids/from-cad.ts";
import { joinSkins, sizeOf } from "../../geometry/solids/skin.ts";
import type { Solid, SolidFace } from "../../geometry/solids/solid.ts";
import { checkCount, MAX_TRIANGLES } from "../surfaces/limits.ts";
import type { CadFormat, CadMesh } from "./cad-mesh.ts";
import { triangulateCad } from "./cad-pool.ts";

export const MAX_CAD_BYTES = 64 * 2 ** 20;
/** At an accuracy of 1%. A circle then has 63 sides, and loses 0.17% of its area. */
const FINENESS = { deflection: 1e-3, angle: 0.2 };
/** Of the accuracy, the share that triangles may take from the volume. */
const VOLUME_SHARE = 0.18;
/** Errors fall as the deflection does. Past these multiples of the usual one, circles are crude or triangles too many. */
const COARSEST = 4;
const FINEST = 1 / 64;
/** A longer file has so many small fillets and holes that they get fewer sides each, if the volume allows. */
const MANY_FACES_BYTES = 2 ** 20;

const EXPORT_AGAIN = "Export it again";

interface CadFile {
  format: CadFormat;
  text: string;
  metres: number;
  accuracy: number;
}

/** The library reads what it can of a damaged file, and reports success. */
function checkStep(text: string): void {
  if (!/END-ISO-10303-21/i.test(text.slice(-65_536))) {
    throw new InputError(`the STEP file is truncated: it lacks its last line, END-ISO-10303-21. ${EXPORT_AGAIN}`);
  }
  const linked = /DOCUMENT_FILE\s*\(\s*'([^']*\.(?:ste?p|p21))'/i.exec(text);
  if (linked) {
    throw new InputError(`the assembly keeps parts in other files, such as ${quote(linked[1])}. Export it as one file`);
  }
}

/** The last line counts the lines of each section. */
function checkIges(text: string): void {
  const last = /^S([ \d]{7})G([ \d]{7})D([ \d]{7})P([ \d]{7}).{40}T/m.exec(text.slice(-4096));
  if (!last)
    throw new InputError(
      `the IGES file is truncated: it lacks its last line, which has T in column 73. ${EXPORT_AGAIN}`,
    );
  const lines = text.match(/^.{72}[DP]/gm)?.length ?? 0;
  const promised = Number(last[3]) + Number(last[4]);
  if (lines >= promised) return;
  throw new InputError(
    `the IGES file is damaged: it has ${lines} lines of data, and should have ${promised}. ${EXPORT_AGAIN}`,
  );
}

function modelOf(meshes: CadMesh[], scale: number): { pieces: CadPiece[]; faces: SolidFace[] } {
  const faces: SolidFace[] = [];
  const pieces = meshes.map(({ name, vertices, triangles, faces: own }) => {
    const tags = new Int32Array(triangles.length / 3);
    own.forEach(({ end, colour }, face) => {
      tags.fill(faces.length, own[face - 1]?.end ?? 0, end);
      faces.push({ number: faces.length + 1, ...(colour && { colour }) });
    });
    return { name: name.trim() || undefined, skin: { vertices: vertices.map((x) => x / scale), triangles, tags } };
  });
  return { pieces: pieces.filter((piece) => piece.skin.tags.length > 0), faces };
}

/** Closes the solids of one triangulation. Where the library passed over broken entries, that is the cause of any fault. */
async function triangulated(
  { format, text, metres, accuracy }: CadFile,
  coarseness: number,
): Promise<{ closed: CadBodies; faces: SolidFace[] }> {
  const deflection = FINENESS.deflection * coarseness;
  const angle = (text.length > MANY_FACES_BYTES ? 1.5 : 1) * FINENESS.angle * Math.sqrt(coarseness);
  const { meshes, messages } = await triangulateCad({ format, bytes: Buffer.from(text), deflection, angle });
  const complaint = /Line \d+: [^*\n]*|Incorrect Syntax|Unresolved Reference/i.exec(messages.join("\n"))?.[0].trim();
  const damaged = `the ${format} file is damaged (${complaint})`;
  const { pieces, faces } = modelOf(meshes ?? [], metres / 1e-3);
  try {
    if (pieces.length === 0) {
      throw new InputError(`the ${format} file holds no solids or faces that can be read. Export the part as a solid`);
    }
    const solids = text.match(/\b(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)\s*\(/gi)?.length ?? 0;
    if (pieces.length < solids) {
      const cause = `only ${pieces.length} of the file's ${solids} solids could be read`;
      throw new InputError(`${cause}. Heal them in the CAD program and export them again`);
    }
    const whole = joinSkins(pieces.map((piece) => piece.skin));
    checkCount(whole.tags.length, MAX_TRIANGLES, "triangles");
    const hasSurfaces = format === "IGES" || /SHELL_BASED_SURFACE_MODEL|GEOMETRIC_SET/i.test(text);
    const closed = await closeBodies(
      { pieces, deflection: (deflection * sizeOf(whole)) / Math.sqrt(3), hasSurfaces },
      accuracy,
    );
    if (complaint) closed.warnings.unshift(`${damaged}, so its shape may be wrong. ${EXPORT_AGAIN}`);
    return { closed, faces };
  } catch (error) {
    throw complaint && error instanceof InputError ? new InputError(`${damaged}. ${EXPORT_AGAIN}`) : error;
  }
}

/** A STEP or IGES file in the unit `metres`. It is triangulated again, more finely, if its volume asks for that. */
export async function readCad(
  format: CadFormat,
  bytes: Uint8Array,
  metres: number,
  accuracy: number,
): Promise<{ solid: Solid; warnings: string[] }> {
  if (bytes.length > MAX_CAD_BYTES) {
    const cause = `the file has ${Math.ceil(bytes.length / 2 ** 20)} MB, more than the limit of ${MAX_CAD_BYTES / 2 ** 20} MB`;
    throw new InputError(`${cause} for ${format}. Export only the parts that matter`);
  }
  const text = decodeText(bytes).replace(/^\n+/, "");
  (format === "STEP" ? checkStep : checkIges)(text);
  const allowed = VOLUME_SHARE * accuracy;
  const coarseness = Math.min(COARSEST, Math.max(FINEST, accuracy / 0.01));
  const file = { format, text, metres, accuracy };
  let { closed, faces } = await triangulated(file, coarseness);
  if (closed.volumeError > allowed && coarseness > FINEST) {
    const finer = coarseness * Math.max(1 / 8, (0.75 * allowed) / closed.volumeError);
    ({ closed, faces } = await triangulated(file, Math.max(FINEST, finer)));
  }
  if (closed.volumeError > accuracy / 2) {
    const cause = `the finest triangles miss the curved faces by ${closed.volumeError.toPrecision(2)} of the volume`;
    closed.warnings.push(
      `${cause}, which the error estimate leaves out. Ask for less accuracy, or export a fine STL file`,
    );
  }
  return solidFromCad(closed, faces, accuracy);
}
