import { InputError } from "../../base/errors.ts";
import { cross, dot, minus, plus, vectorAt } from "../../geometry/primitives/vector.ts";
import type { Template } from "../../geometry/surfaces/types.ts";
import { type BlockFace, facesOfBlock, groupFaces, listNumbers } from "./faces.ts";

const NODE_ORDER = "List a block's nodes round its bottom face, then round its top face";
const MIRRORED = [0, 3, 2, 1, 4, 7, 6, 5];
/** As a share of the largest block. */
const LEAST_VOLUME = 1e-12;

/** Exact for a trilinear block, by the divergence theorem. */
function signedVolume({ nodes, blocks }: Template, block: number): number {
  const origin = vectorAt(nodes, blocks[8 * block]);
  return facesOfBlock(blocks, block).reduce((sum, face) => {
    const [a, b, c, d] = face.nodes.map((node) => minus(vectorAt(nodes, node), origin));
    return sum + dot([a, b, c, d].reduce(plus), cross(minus(c, a), minus(d, b))) / 24;
  }, 0);
}

/** 1 where two blocks that share a face have the same hand, and so run round it in opposite ways. Else -1. */
function agreement(group: BlockFace[]): number {
  const [{ nodes }, other] = group;
  const blocks = listNumbers(group.map((face) => face.block));
  const face = `the face on nodes ${listNumbers(nodes)}`;
  if (group.length > 2) throw new InputError(`blocks ${blocks} all have ${face}. Remove those that overlap`);
  const start = other.nodes.indexOf(nodes[0]);
  if (other.nodes[(start + 2) % 4] !== nodes[2]) {
    throw new InputError(`blocks ${blocks} join ${face} by different edges. ${NODE_ORDER}`);
  }
  return other.nodes[(start + 1) % 4] === nodes[1] ? -1 : 1;
}

/** For each block, 1 where it has the hand of the first and -1 where it has the other. */
function hands(blocks: Int32Array): number[] {
  const links = Array.from({ length: blocks.length / 8 }, (): [number, number][] => []);
  for (const group of groupFaces(blocks).filter((faces) => faces.length > 1)) {
    const sign = agreement(group);
    links[group[0].block].push([group[1].block, sign]);
    links[group[1].block].push([group[0].block, sign]);
  }
  const signs = new Map([[0, 1]]);
  for (const [block, sign] of signs) {
    for (const [neighbour, agrees] of links[block]) {
      if (signs.get(neighbour) === -sign * agrees) {
        throw new InputError(
          `blocks ${listNumbers([block, neighbour])} close a ring that is inside out. ${NODE_ORDER}`,
        );
      }
      signs.set(neighbour, sign * agrees);
    }
  }
  return links.map((_, block) => {
    const sign = signs.get(block);
    if (sign) return sign;
    const cause = `the template is in several pieces: no chain of whole faces leads from block 1 to block ${block + 1}`;
    throw new InputError(`${cause}. Neighbours must share all four nodes of a face, so merge nodes that coincide`);
  });
}

/** Makes every block right-handed. The faces that blocks share decide, so a block that is tangled shows. */
export function rightHanded(template: Template): Template {
  const signs = hands(template.blocks);
  const volumes = signs.map((sign, block) => sign * signedVolume(template, block));
  const whole = Math.sign(volumes.reduce((sum, volume) => sum + volume));
  const least = LEAST_VOLUME * Math.max(...volumes.map(Math.abs));
  const bad = volumes.findIndex((volume) => !(whole * volume > least));
  if (bad >= 0) {
    const nodes = listNumbers([...template.blocks.subarray(8 * bad, 8 * bad + 8)]);
    throw new InputError(
      `block ${bad + 1}, on nodes ${nodes}, is flat, twisted or folded into a neighbour. ${NODE_ORDER}`,
    );
  }
  const blocks = template.blocks.map((node, at) =>
    signs[at >> 3] === whole ? node : template.blocks[at - (at % 8) + MIRRORED[at % 8]],
  );
  return { nodes: template.nodes, blocks };
}
