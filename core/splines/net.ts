import { basisCount, type KnotVector } from "./knots.ts";
import { mapTriple, type Triple } from "./model.ts";

export const netCounts = (axes: Triple<KnotVector>): Triple<number> => mapTriple(axes, basisCount);

/** The step in the index of a control point along each direction. */
export const netStrides = (counts: Triple<number>): Triple<number> => [1, counts[0], counts[0] * counts[1]];

/** The same axis, run from its other end. */
export const reverseKnots = ({ degree, knots }: KnotVector): KnotVector => ({
  degree,
  knots: knots.map((knot) => 1 - knot).reverse(),
});
