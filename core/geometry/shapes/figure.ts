import { type Random, seededRandom } from "../../base/random.ts";
import { mapTriple, type Triple } from "../../base/triple.ts";
import type { Model } from "../splines/model.ts";
import { blockPatch, type PointMap } from "./blocks.ts";

export interface FigureOptions {
  /** Which member of the family, from 0. */
  member: number;
  /** Which family. */
  seed?: number;
  degree: number;
  /** Elements a direction in each patch. */
  elements?: number;
}

/** The columns that hold a block at each height: legs, trunk, arms and head. */
const COLUMNS_BY_HEIGHT = [[-1, 1], [-1, 1], [-1, 0, 1], [-1, 0, 1], [-2, -1, 0, 1, 2], [0]];
const BENDS = 6;
/** The largest wave number and amplitude of a bend in each coordinate, in blocks. */
const WAVE_NUMBER = 1.3;
const AMPLITUDE = 0.14;
/** How far a control point strays, as a share of the distance to its closest neighbour. */
const ROUGHNESS = 0.12;

const randomTriple = (random: Random, low: number, high: number): Triple<number> => [
  random(low, high),
  random(low, high),
  random(low, high),
];

/** One plane wave. It is too gentle to fold space, so a chain of them cannot either. */
function randomBend(random: Random): PointMap {
  const [a, b, c] = randomTriple(random, -WAVE_NUMBER, WAVE_NUMBER);
  const push = randomTriple(random, -AMPLITUDE, AMPLITUDE);
  const phase = random(-Math.PI, Math.PI);
  return (x, y, z) => {
    const swing = Math.cos(a * x + b * y + c * z + phase);
    return [x + swing * push[0], y + swing * push[1], z + swing * push[2]];
  };
}

/**
 * A member of a family of figures, each of 16 patches, about two units tall along y and centred on the origin. Members
 * differ in proportions, in their bends, and in a roughness like that of a volume fitted to a scan.
 */
export function figure({ member, seed = 1, degree, elements = 2 }: FigureOptions): Model {
  const random = seededRandom(seed, member);
  const bends = Array.from({ length: BENDS }, () => randomBend(random));
  const proportions = randomTriple(random, 0.25, 0.45);
  // Greville points are whole multiples of this step, so neighbours draw the same roughness for a shared point.
  const step = 1 / (degree * elements);
  const place: PointMap = (...node) => {
    const stray = seededRandom(seed, member, ...node.map((x) => Math.round((2 * x) / step)));
    let point = mapTriple(node, (x) => x + step * stray(-ROUGHNESS, ROUGHNESS));
    for (const bend of bends) point = bend(...point);
    return mapTriple(point, (x, axis) => x * proportions[axis]);
  };
  return {
    patches: COLUMNS_BY_HEIGHT.flatMap((columns, height) =>
      columns.map((column) => blockPatch([column - 0.5, height - 3, -0.5], degree, elements, place)),
    ),
  };
}
