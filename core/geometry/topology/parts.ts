import { patchOf } from "../splines/model.ts";
import type { Topology } from "./types.ts";

/** The groups of patches that interfaces hold together. Each ascends, and so do their first patches. */
export function connectedParts(patchCount: number, { interfaces }: Pick<Topology, "interfaces">): number[][] {
  const neighbours = Array.from({ length: patchCount }, (): number[] => []);
  for (const { faces } of interfaces) {
    neighbours[patchOf(faces[0])].push(patchOf(faces[1]));
    neighbours[patchOf(faces[1])].push(patchOf(faces[0]));
  }
  const reached = new Uint8Array(patchCount);
  const parts: number[][] = [];
  for (let start = 0; start < patchCount; start++) {
    if (reached[start]) continue;
    const part = new Set([start]);
    for (const patch of part) {
      reached[patch] = 1;
      for (const neighbour of neighbours[patch]) part.add(neighbour);
    }
    parts.push([...part].sort((a, b) => a - b));
  }
  return parts;
}
