import { gaussRule } from "../../../numerics/gauss.ts";
import { lagrangePowers } from "../basis/powers.ts";

/** The numbers of a point, as the kernels lay them out. */
export const POINT = 8;
export const AREA = 3;
export const NORMAL = 4;

/** A piece's rules have weights at 5 x 5 x 5 Gauss points of its cell, its nodes. */
export const NODES = 125;

/** Every point with coordinates from a list. */
export function lattice(places: ArrayLike<number>): Float64Array {
  const line = Array.from(places);
  return Float64Array.from(line.flatMap((x) => line.flatMap((y) => line.flatMap((z) => [x, y, z, 0, 0, 0, 0, 0]))));
}

const five = gaussRule(5);
export const NODE_PLACES = five.points;
const line = [...five.weights];
export const GAUSS_WEIGHTS = Float64Array.from(line.flatMap((x) => line.flatMap((y) => line.map((z) => x * y * z))));

const quartics = lagrangePowers(5, 2, -1);

/** The quadratic nearest to a function, from its values at five Gauss points: by Legendre's polynomials. */
const projection = line.flatMap((weight, node) => {
  const t = five.points[node];
  const [first, second] = [3 * (2 * t - 1), 5 * (6 * t * t - 6 * t + 1)];
  return [weight * (1 - first + second), weight * (2 * first - 6 * second), weight * 6 * second];
});

const padded = (values: Float64Array): number[] => [...values, ...Array<number>(8 - values.length).fill(0)];

/** What the kernels read. Matrices have a row for each input. */
export const TABLES = {
  rules: Float64Array.from(
    [1, 2, 3, 4, 5, 6, 7, 8].map(gaussRule).flatMap(({ points, weights }) => [...padded(points), ...padded(weights)]),
  ),
  nodes: lattice(five.points),
  fewNodes: lattice(gaussRule(3).points),
  momentsToWeights: Float64Array.from(line.flatMap((_, degree) => quartics.map((powers) => powers[degree]))),
  powersToNodes: Float64Array.from([0, 1, 2].flatMap((degree) => [...five.points].map((t) => t ** degree))),
  nodesToPowers: Float64Array.from(projection),
  fewNodesToPowers: Float64Array.from(lagrangePowers(3, 1, 0).flat()),
};
