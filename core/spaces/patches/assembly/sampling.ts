import type { Points } from "../../../base/field.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { KnotVector } from "../../../geometry/splines/knots.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { alongAllAxes, alongAxis, contract, type Machine, placeMap } from "../../../numerics/kernels/linear-map.ts";
import { type BasisMaps, basisMapsOn } from "./basis-maps.ts";

/** Parameters along each direction. Samples run u fastest, and one component follows another. */
export type Grid = Triple<Float64Array>;

/** A spline of one or more components whose coefficients the kernels can reach. */
export interface PlacedSpline {
  axes: Readonly<Triple<KnotVector>>;
  sizes: Triple<number>;
  coefficients: Float64Array;
}

/** A patch's geometry. On a rational patch, `positions` are multiplied by the weights. */
export interface Shape {
  positions: PlacedSpline;
  weights?: PlacedSpline;
  /** The patch's part of a solution. */
  splineOf(field: Float64Array): PlacedSpline;
}

export interface ShapeSamples {
  count: number;
  /** ∂u, ∂v and ∂w of x, y and z. */
  tangents: Float64Array;
  weights?: Float64Array;
  /** Worked out on the first call, since constant coefficients do not need them. */
  points(): Points;
  /** The values of a solution. */
  valuesOf(field: Float64Array): Float64Array;
}

/** Samples that are worked on at a time, so that they stay in the second-level cache. */
const BATCH = 4096;

/** How many planes of a grid, across `axis`, make a batch. */
export function planesPerBatch(grid: Grid, axis: number): number {
  return Math.max(1, Math.floor(BATCH / (grid[(axis + 1) % 3].length * grid[(axis + 2) % 3].length)));
}

export const sliceGrid = (grid: Grid, axis: number, from: number, to: number): Grid =>
  mapTriple(grid, (points, direction) => (direction === axis ? points.subarray(from, to) : points));

/** Visits a grid in batches of planes across `axis`, each in a scratch frame. */
export function inBatches(
  machine: Machine,
  grid: Grid,
  axis: number,
  visit: (batch: Grid, first: number) => void,
): void {
  const planes = planesPerBatch(grid, axis);
  for (let first = 0; first < grid[axis].length; first += planes) {
    machine.scratch.frame(() => visit(sliceGrid(grid, axis, first, first + planes), first));
  }
}

export const basisMaps = ({ scratch }: Machine, { axes, sizes }: PlacedSpline, grid: Grid): Triple<BasisMaps> =>
  mapTriple(axes, (axis, direction) => {
    const { values, slopes } = basisMapsOn(axis, sizes[direction], grid[direction]);
    return { values: placeMap(scratch, values), slopes: placeMap(scratch, slopes) };
  });

// Grids are thin in w, so w goes first; v goes last, because its products have the longest rows.
const valuesWith = (machine: Machine, maps: Triple<BasisMaps>, spline: PlacedSpline): Float64Array =>
  alongAllAxes(machine, [maps[0].values, maps[1].values, maps[2].values], spline.coefficients, [2, 0, 1]);

function slopesWith(
  machine: Machine,
  [u, v, w]: Triple<BasisMaps>,
  { coefficients, sizes }: PlacedSpline,
): Float64Array {
  const planes = alongAxis(machine, w.values, 2, coefficients, sizes);
  const lines = [
    alongAxis(machine, u.slopes, 0, planes, sizes),
    alongAxis(machine, u.values, 0, planes, sizes),
    alongAxis(machine, u.values, 0, alongAxis(machine, w.slopes, 2, coefficients, sizes), sizes),
  ];
  const outer = planes.length / (sizes[0] * sizes[1]);
  const length = outer * u.values.rows * v.values.rows;
  const slopes = machine.scratch.take(3 * length);
  lines.forEach((source, direction) => {
    const map = direction === 1 ? v.slopes : v.values;
    contract(machine.kernels, map, addressOf(source), addressOf(slopes, direction * length), u.values.rows, outer);
  });
  return slopes;
}

export const sampleValues = (machine: Machine, spline: PlacedSpline, grid: Grid): Float64Array =>
  valuesWith(machine, basisMaps(machine, spline, grid), spline);

/** ∂u, ∂v and ∂w of each component. */
export const sampleSlopes = (machine: Machine, spline: PlacedSpline, grid: Grid): Float64Array =>
  slopesWith(machine, basisMaps(machine, spline, grid), spline);

/** Samples any number of splines that share a space on one grid, with one evaluation of the basis. */
export function samplerOf(
  machine: Machine,
  space: PlacedSpline,
  grid: Grid,
): (spline: PlacedSpline) => [values: Float64Array, slopes: Float64Array] {
  const maps = basisMaps(machine, space, grid);
  return (spline) => [valuesWith(machine, maps, spline), slopesWith(machine, maps, spline)];
}

const asPoints = (positions: Float64Array, count: number): Points => ({
  x: positions.subarray(0, count),
  y: positions.subarray(count, 2 * count),
  z: positions.subarray(2 * count),
});

/** `maps` serve every shape with the same knots. */
export function sampleShape(
  machine: Machine,
  shape: Shape,
  grid: Grid,
  maps = basisMaps(machine, shape.positions, grid),
): ShapeSamples {
  const count = grid[0].length * grid[1].length * grid[2].length;
  const tangents = slopesWith(machine, maps, shape.positions);
  const valuesOf = (field: Float64Array): Float64Array => sampleValues(machine, shape.splineOf(field), grid);
  if (!shape.weights) {
    let points: Points | undefined;
    return {
      count,
      tangents,
      valuesOf,
      points: () => (points ??= asPoints(valuesWith(machine, maps, shape.positions), count)),
    };
  }
  const positions = valuesWith(machine, maps, shape.positions);
  const weights = valuesWith(machine, maps, shape.weights);
  const weightSlopes = slopesWith(machine, maps, shape.weights);
  for (let sample = 0; sample < count; sample++) {
    const inverse = 1 / weights[sample];
    for (let at = sample; at < 3 * count; at += count) {
      positions[at] *= inverse;
      for (let direction = 0; direction < 3; direction++) {
        const tangent = 3 * direction * count + at;
        tangents[tangent] = (tangents[tangent] - positions[at] * weightSlopes[direction * count + sample]) * inverse;
      }
    }
  }
  return { count, tangents, weights, valuesOf, points: () => asPoints(positions, count) };
}

/** The places alone, which on a polynomial patch need no tangents. */
export const samplePlaces = (machine: Machine, shape: Shape, grid: Grid): Points =>
  shape.weights
    ? sampleShape(machine, shape, grid).points()
    : asPoints(sampleValues(machine, shape.positions, grid), grid[0].length * grid[1].length * grid[2].length);
