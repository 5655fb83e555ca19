import { mapTriple } from "../../base/triple.ts";
import { minus, plus, scaled, type Vector } from "./vector.ts";

/** Aligned with the axes, in space or among a patch's parameters. */
export interface Box {
  low: Vector;
  high: Vector;
}

export function boundingBox(xyz: Float64Array): Box {
  const low: Vector = [Infinity, Infinity, Infinity];
  const high: Vector = [-Infinity, -Infinity, -Infinity];
  for (let c = 0; c < 3; c++) {
    for (let at = c; at < xyz.length; at += 3) {
      if (xyz[at] < low[c]) low[c] = xyz[at];
      if (xyz[at] > high[c]) high[c] = xyz[at];
    }
  }
  return { low, high };
}

export const diagonalOf = ({ low, high }: Box): number => Math.hypot(...minus(high, low));
export const centreOf = ({ low, high }: Box): Vector => scaled(plus(low, high), 0.5);

export const padded = ({ low, high }: Box, margin: number): Box => ({
  low: plus(low, [-margin, -margin, -margin]),
  high: plus(high, [margin, margin, margin]),
});

export function union(boxes: Box[]): Box {
  const low: Vector = [...boxes[0].low];
  const high: Vector = [...boxes[0].high];
  for (const box of boxes) {
    for (let c = 0; c < 3; c++) {
      low[c] = Math.min(low[c], box.low[c]);
      high[c] = Math.max(high[c], box.high[c]);
    }
  }
  return { low, high };
}

export const intersection = (a: Box, b: Box): Box => ({
  low: mapTriple(a.low, (x, c) => Math.max(x, b.low[c])),
  high: mapTriple(a.high, (x, c) => Math.min(x, b.high[c])),
});

function overlap(a: Box, b: Box): boolean {
  for (let c = 0; c < 3; c++) if (a.low[c] > b.high[c] || b.low[c] > a.high[c]) return false;
  return true;
}

export const contains = (box: Box, point: Vector): boolean => overlap(box, { low: point, high: point });

interface BoxTree {
  bounds: Box;
  members: number[];
  halves?: [BoxTree, BoxTree];
}

const LEAF_SIZE = 12;

function buildTree(boxes: Box[], members: number[]): BoxTree {
  const bounds = union(members.map((member) => boxes[member]));
  if (members.length <= LEAF_SIZE) return { bounds, members };
  const extents = mapTriple(bounds.high, (x, c) => x - bounds.low[c]);
  const axis = Math.max(0, extents.indexOf(Math.max(...extents)));
  members.sort((a, b) => boxes[a].low[axis] + boxes[a].high[axis] - boxes[b].low[axis] - boxes[b].high[axis]);
  const half = members.length >> 1;
  return { bounds, members, halves: [buildTree(boxes, members.slice(0, half)), buildTree(boxes, members.slice(half))] };
}

/** Visits each pair of boxes that overlap once, the lower index first, without trying every pair. */
export function forOverlappingPairs(boxes: Box[], visit: (first: number, second: number) => void): void {
  if (boxes.length === 0) return;
  const search = (tree: BoxTree, first: number): void => {
    if (!overlap(tree.bounds, boxes[first])) return;
    if (tree.halves) for (const half of tree.halves) search(half, first);
    else
      for (const second of tree.members)
        if (second > first && overlap(boxes[first], boxes[second])) visit(first, second);
  };
  const root = buildTree(boxes, [...boxes.keys()]);
  for (let first = 0; first < boxes.length; first++) search(root, first);
}

/** The point at the given shares of a box's sides. */
export const pointIn = ({ low, high }: Box, shares: Vector): Vector =>
  mapTriple(shares, (share, c) => low[c] + share * (high[c] - low[c]));

export const volumeOf = ({ low, high }: Box): number => (high[0] - low[0]) * (high[1] - low[1]) * (high[2] - low[2]);
