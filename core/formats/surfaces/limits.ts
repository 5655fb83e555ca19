import { InputError } from "../../base/errors.ts";
import { overLimit } from "../../base/limits.ts";

export const MAX_TRIANGLES = 2_000_000;
/** Enough for a file in which no two triangles share a vertex. */
export const MAX_VERTICES = 3 * MAX_TRIANGLES;
export const MAX_FACE_CORNERS = 10_000;
export const MAX_BLOCKS = 2_000;
export const MAX_NODES = 8 * MAX_BLOCKS;
/** Blocks, and the faces, lines and points that a mesher lists with them. */
export const MAX_CELLS = 32 * MAX_BLOCKS;
const MAX_TEMPLATE_BYTES = 16 * 2 ** 20;
const MAX_ANCHORS_BYTES = 4 * 2 ** 20;

export function checkCount(count: number, limit: number, things: string): void {
  if (count > limit) throw new InputError(`${overLimit(count, limit, things)}. Export a coarser mesh`);
}

const sizeCheck =
  (limit: number, kind: string) =>
  (bytes: number): void => {
    if (bytes > limit) throw new InputError(`${overLimit(bytes, limit, "bytes")} for ${kind}. Is this the right file?`);
  };

export const checkTemplateSize = sizeCheck(MAX_TEMPLATE_BYTES, "a template");
export const checkAnchorsSize = sizeCheck(MAX_ANCHORS_BYTES, "anchors");
