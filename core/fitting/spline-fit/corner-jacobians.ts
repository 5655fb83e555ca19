import { mapTriple, type Triple } from "../../base/triple.ts";
import { distanceAt, type Vector } from "../../geometry/primitives/vector.ts";
import { sampleBasis } from "../../geometry/splines/basis.ts";
import { grevillePoints } from "../../geometry/splines/knots.ts";
import { netCounts, netStrides } from "../../geometry/splines/net.ts";
import { type BlockNet, indexIn } from "../template/control-nets.ts";

/** Triples of vectors that would be orthonormal in an ideal block. Each vector is a sum of control points. */
export interface Corners {
  /** Vector k takes the entries of `ids` and `factors` from `starts[k]` up to `starts[k + 1]`. */
  starts: Int32Array;
  ids: Int32Array;
  factors: Float64Array;
  /** For each group of corners, its first vector and the weight of each corner. */
  groups: Int32Array;
  weights: Float64Array;
  /** For each corner of a group, how far its three vectors come after the first. */
  offsets: Int32Array;
}

/** The sides of the box that a block would ideally be: the mean lengths of its net's lines. */
export function idealLengths({ axes, ids }: BlockNet, points: Float64Array): Triple<number> {
  const counts = netCounts(axes);
  return mapTriple(netStrides(counts), (stride, axis) => {
    let sum = 0;
    for (let at = 0; at < ids.length; at++)
      if (indexIn(counts, at)[axis] > 0) sum += distanceAt(points, ids[at], points, ids[at - stride]);
    return (sum * counts[axis]) / ids.length;
  });
}

/** The eight corners of each cell of a control net, which share `weight`. An ideal net lies at the Greville points. */
export function netCorners(net: BlockNet, lengths: Triple<number>, weight: number): Corners {
  const counts = netCounts(net.axes);
  const strides = netStrides(counts);
  const sites = mapTriple(net.axes, grevillePoints);
  const [starts, ids, factors, groups]: number[][] = [[0], [], [], []];
  for (let at = 0; at < net.ids.length; at++) {
    const index = indexIn(counts, at);
    if (index.every((i, axis) => i + 1 < counts[axis])) groups.push(3 * at);
    for (const [axis, i] of index.entries()) {
      if (i + 1 < counts[axis]) {
        const factor = 1 / (lengths[axis] * (sites[axis][i + 1] - sites[axis][i]));
        ids.push(net.ids[at], net.ids[at + strides[axis]]);
        factors.push(-factor, factor);
      }
      starts.push(ids.length);
    }
  }
  const offsets = new Int32Array(24).map((_, at) => {
    const [corner, axis] = [Math.floor(at / 3), at % 3];
    return strides.reduce(
      (sum, stride, other) => (other !== axis && (corner >> other) & 1 ? sum + 3 * stride : sum),
      axis,
    );
  });
  const weights = new Float64Array(groups.length).fill(weight / (8 * groups.length));
  return {
    starts: new Int32Array(starts),
    ids: new Int32Array(ids),
    factors: new Float64Array(factors),
    groups: new Int32Array(groups),
    weights,
    offsets,
  };
}

/** The spline's own three derivatives at each of a list of parameters. */
export function splineCorners(
  net: BlockNet,
  lengths: Triple<number>,
  parameters: Vector[],
  weights: number[],
): Corners {
  const bases = mapTriple(net.axes, (axis, at) =>
    sampleBasis(
      axis,
      parameters.map((parameter) => parameter[at]),
    ),
  );
  const [, row, plane] = netStrides(netCounts(net.axes));
  const { width } = bases[0];
  const [starts, ids, factors]: number[][] = [[0], [], []];
  for (let point = 0; point < parameters.length; point++) {
    const first = bases[0].first[point] + bases[1].first[point] * row + bases[2].first[point] * plane;
    for (let axis = 0; axis < 3; axis++) {
      const [u, v, w] = mapTriple(bases, (basis, at) => (at === axis ? basis.slopes : basis.values));
      for (let k = 0, own = point * width; k < width; k++) {
        for (let j = 0; j < width; j++) {
          for (let i = 0; i < width; i++) {
            const factor = u[own + i] * v[own + j] * w[own + k];
            if (factor === 0) continue;
            ids.push(net.ids[first + i + j * row + k * plane]);
            factors.push(factor / lengths[axis]);
          }
        }
      }
      starts.push(ids.length);
    }
  }
  return {
    starts: new Int32Array(starts),
    ids: new Int32Array(ids),
    factors: new Float64Array(factors),
    groups: Int32Array.from(parameters, (_, point) => 3 * point),
    weights: new Float64Array(weights),
    offsets: Int32Array.of(0, 1, 2),
  };
}

export function measureVectors({ starts, ids, factors }: Corners, points: Float64Array, vectors: Float64Array): void {
  for (let vector = 0, at = 0; vector + 1 < starts.length; vector++) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (const end = starts[vector + 1]; at < end; at++) {
      const from = 3 * ids[at];
      x += factors[at] * points[from];
      y += factors[at] * points[from + 1];
      z += factors[at] * points[from + 2];
    }
    vectors[3 * vector] = x;
    vectors[3 * vector + 1] = y;
    vectors[3 * vector + 2] = z;
  }
}

/** The transpose of `measureVectors`, with the factors as they are or squared. Clears what it has read. */
export function passToPoints(
  { starts, ids, factors }: Corners,
  triples: Float64Array,
  out: Float64Array,
  squared: boolean,
): void {
  for (let vector = 0, at = 0; vector + 1 < starts.length; vector++) {
    const x = triples[3 * vector];
    const y = triples[3 * vector + 1];
    const z = triples[3 * vector + 2];
    for (const end = starts[vector + 1]; at < end; at++) {
      const to = 3 * ids[at];
      const factor = squared ? factors[at] * factors[at] : factors[at];
      out[to] += factor * x;
      out[to + 1] += factor * y;
      out[to + 2] += factor * z;
    }
  }
  triples.fill(0, 0, 3 * (starts.length - 1));
}
