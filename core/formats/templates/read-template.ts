import { InputError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";
import type { Template } from "../../geometry/surfaces/types.ts";
import { bytesAsText } from "../parsing/binary.ts";
import { checkCount, checkTemplateSize, MAX_BLOCKS, MAX_NODES } from "../surfaces/limits.ts";
import { checkBoundary } from "./boundary.ts";
import { type Hexahedra, ONLY_HEXAHEDRA } from "./cells.ts";
import { readLegacyVtk } from "./legacy-vtk.ts";
import { readMedit } from "./medit.ts";
import { rightHanded } from "./orient.ts";
import { readVtu } from "./vtu.ts";

const SNIFFED_BYTES = 4096;

function readHexahedra(bytes: Uint8Array): Hexahedra {
  // Without its zero bytes, UTF-16 shows the same keywords.
  const start = bytesAsText(bytes.subarray(0, SNIFFED_BYTES)).replaceAll("\0", "");
  if (/<VTKFile/i.test(start)) return readVtu(bytes);
  if (/vtk\W+DataFile/i.test(start)) return readLegacyVtk(bytes);
  const text = decodeText(bytes);
  if (/^[ \t]*(MeshVersionFormatted|Hexahedra)\b/im.test(text)) return readMedit(text);
  const cause = text.trim() === "" ? "the file is empty" : "this is not a template";
  throw new InputError(`${cause}. Give hexahedra as Medit text (.mesh) or as VTK (.vtk or .vtu)`);
}

function checkBlock(block: number[], index: number, nodes: Float64Array): void {
  const count = Math.floor(nodes.length / 3);
  for (const [corner, node] of block.entries()) {
    const names = `block ${index + 1} names node ${node + 1}`;
    if (!Number.isInteger(node) || node < 0 || node >= count) {
      throw new InputError(`${names}, but the nodes run from 1 to ${count}`);
    }
    if (block.indexOf(node) < corner) throw new InputError(`${names} twice. A block needs 8 different nodes`);
    if (!nodes.subarray(3 * node, 3 * node + 3).every(Number.isFinite)) {
      throw new InputError(`${names}, which has a coordinate that is not a finite number`);
    }
  }
}

/** Reads and checks hexahedra from Medit or VTK. Errors count nodes and blocks from 1, and name no file. */
export function readTemplate(bytes: Uint8Array): Template {
  checkTemplateSize(bytes.length);
  const { nodes, blocks } = readHexahedra(bytes);
  if (blocks.length === 0) throw new InputError(`the file has no hexahedra. ${ONLY_HEXAHEDRA}`);
  checkCount(blocks.length, MAX_BLOCKS, "blocks");
  checkCount(nodes.length / 3, MAX_NODES, "nodes");
  if (nodes.length % 3 !== 0) throw new InputError("the nodes do not have three coordinates each");
  for (const [index, block] of blocks.entries()) checkBlock(block, index, nodes);
  const template = rightHanded({ nodes, blocks: new Int32Array(blocks.flat()) });
  checkBoundary(template);
  return template;
}
