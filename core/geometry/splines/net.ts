import { mapTriple, type Triple } from "../../base/triple.ts";
import { basisCount, type KnotVector } from "./knots.ts";
import { endOf, type Face, normalAxisOf, type Patch, tangentAxesOf } from "./model.ts";

export const netCounts = (axes: Triple<KnotVector>): Triple<number> => mapTriple(axes, basisCount);

/** The step in the index of a control point along each direction. */
export const netStrides = (counts: Triple<number>): Triple<number> => [1, counts[0], counts[0] * counts[1]];

const CONSTANT_AXIS: KnotVector = { degree: 0, knots: Float64Array.of(0, 1) };

/** One side of a patch, as a patch whose u and v are the directions of `tangentAxesOf` and which is constant in w. */
export function facePatch({ axes, points, weights }: Patch, face: Face): Patch {
  const counts = netCounts(axes);
  const strides = netStrides(counts);
  const normal = normalAxisOf(face);
  const [first, second] = tangentAxesOf(face);
  const start = endOf(face) * (counts[normal] - 1) * strides[normal];
  const size = counts[first] * counts[second];
  const side: Patch = {
    axes: [axes[first], axes[second], CONSTANT_AXIS],
    points: new Float64Array(3 * size),
    weights: weights && new Float64Array(size),
  };
  for (let j = 0, to = 0; j < counts[second]; j++) {
    for (let i = 0; i < counts[first]; i++, to++) {
      const from = start + i * strides[first] + j * strides[second];
      for (let c = 0; c < 3; c++) side.points[3 * to + c] = points[3 * from + c];
      if (weights && side.weights) side.weights[to] = weights[from];
    }
  }
  return side;
}

/** 1 where the cross product of a face's two directions points out of a right-handed patch, else -1. */
export const outwardSign = (face: Face): number => (2 * endOf(face) - 1) * (normalAxisOf(face) === 1 ? -1 : 1);
