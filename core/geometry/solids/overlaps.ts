import { InputError } from "../../base/errors.ts";
import { overLimit } from "../../base/limits.ts";
import { boundingBox, forOverlappingPairs, intersection } from "../primitives/box.ts";
import { withBooleans } from "./booleans.ts";
import type { Skin } from "./skin.ts";

const MAX_SHELLS = 2_000;
const MAX_NEAR_PAIRS = 20_000;

export interface Overlap {
  first: number;
  second: number;
  volume: number;
}

export function checkShellCount(count: number, things: string): void {
  if (count > MAX_SHELLS) throw new InputError(`${overLimit(count, MAX_SHELLS, things)}. Keep those that matter`);
}

/** The pairs of skins that share a volume thicker, on the mean, than `depth` allows them. */
export async function findOverlaps(
  skins: Skin[],
  depth: (first: number, second: number) => number,
): Promise<Overlap[]> {
  const boxes = skins.map((skin) => boundingBox(skin.vertices));
  const near: [number, number][] = [];
  forOverlappingPairs(boxes, (first, second) => {
    const { low, high } = intersection(boxes[first], boxes[second]);
    if (low.every((x, c) => high[c] - x > depth(first, second))) near.push([first, second]);
  });
  if (near.length === 0) return [];
  if (near.length > MAX_NEAR_PAIRS) {
    throw new InputError(`${overLimit(near.length, MAX_NEAR_PAIRS, "pairs of shells that may overlap")}. Unite them`);
  }
  return withBooleans(skins, ({ common }) =>
    near.flatMap(([first, second]) => {
      const { volume, area } = common(skins[first], skins[second]);
      return 2 * volume > area * depth(first, second) ? [{ first, second, volume }] : [];
    }),
  );
}
