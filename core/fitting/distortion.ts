import { distanceAt } from "../geometry/vector.ts";
import { grevillePoints } from "../splines/knots.ts";
import { mapTriple } from "../splines/model.ts";
import { netCounts, netStrides } from "../splines/net.ts";
import { addSpring, type Stiffness } from "./minimize.ts";
import { type BlockNet, indexIn } from "./nets.ts";

/** The weight of the change of volume, beside that of the change of shape. */
const VOLUME = 0.2;
/** By how much `stress` raises a weight. */
const STRESS = 1.5;

/** A block's control net as cells. Edge `3 * point + axis` runs from a point to the next along that direction. */
interface Lattice extends BlockNet {
  /** Three numbers an edge: its own, and those of its two control points. */
  edges: Int32Array;
  /** For each edge, 1 over the length that it would ideally have. */
  scales: Float64Array;
  /** The lowest point of each cell, and the cell's weight. */
  cells: Int32Array;
  weights: Float64Array;
  /** For the eight corners of the cell at point 0, where the x of each of their three edges is kept. */
  corners: Int32Array;
}

/** The ideal is a box with the block's mean lengths, whose control points lie at the Greville points. */
function latticeOf(net: BlockNet, points: Float64Array, weight: number): Lattice {
  const { axes, ids } = net;
  const counts = netCounts(axes);
  const strides = netStrides(counts);
  const sites = mapTriple(axes, grevillePoints);
  const [edges, cells]: number[][] = [[], []];
  const spans = new Float64Array(3 * ids.length);
  const lengths = [0, 0, 0];
  for (let at = 0; at < ids.length; at++) {
    const index = indexIn(counts, at);
    const open = [0, 1, 2].filter((axis) => index[axis] + 1 < counts[axis]);
    if (open.length === 3) cells.push(at);
    for (const axis of open) {
      edges.push(3 * at + axis, ids[at], ids[at + strides[axis]]);
      spans[3 * at + axis] = sites[axis][index[axis] + 1] - sites[axis][index[axis]];
      lengths[axis] += (distanceAt(points, ids[at], points, ids[at + strides[axis]]) * counts[axis]) / ids.length;
    }
  }
  const corners = new Int32Array(24).map((_, at) => {
    const [corner, axis] = [Math.floor(at / 3), at % 3];
    return (
      3 * axis +
      9 * strides.reduce((sum, stride, other) => sum + (other !== axis && (corner >> other) & 1 ? stride : 0), 0)
    );
  });
  return {
    ...net,
    edges: new Int32Array(edges),
    scales: spans.map((span, edge) => 1 / (span * lengths[edge % 3])),
    cells: new Int32Array(cells),
    weights: new Float64Array(cells.length).fill(weight / (8 * cells.length)),
    corners,
  };
}

/**
 * How far the control nets are from those of boxes. At each corner of each cell the three edges, over their ideal
 * lengths, make a matrix F with determinant J, and the distortion is d = ((|F|² / 3)^(3/2) + VOLUME · (J² + 1)) / J:
 * Winslow's energy to the power 3/2, with a term that keeps parts from shrinking. As in Garanzha et al., "Foldover-free
 * maps in 50 lines of code", the divisor is (J + √(J² + ε²)) / 2, which is positive in folds too, and becomes a
 * barrier against them as ε falls. The energy is the mean of d + steepness · d³.
 *
 * A spline's derivatives are means of these edges, so it is smoother than its net, at any degree.
 */
export class Distortion {
  epsilon = 1;
  steepness = 0;
  /** The least J at the last evaluation. */
  lowest = 0;
  readonly #lattices: Lattice[];
  /** For each edge of one block: its vector, the energy's slope by it, and the two halves of its stiffness. */
  readonly #vectors: Float64Array;
  readonly #slopes: Float64Array;
  readonly #springs: Stiffness;

  constructor(nets: BlockNet[], points: Float64Array) {
    this.#lattices = nets.map((net) => latticeOf(net, points, 1 / nets.length));
    const triples = (): Float64Array =>
      new Float64Array(9 * nets.reduce((most, { ids }) => Math.max(most, ids.length), 0));
    this.#vectors = triples();
    this.#slopes = triples();
    this.#springs = { diagonal: triples(), offDiagonal: triples() };
  }

  /** Gives more weight to the cells that touch the marked points. */
  stress(marked: Uint8Array): void {
    for (const { ids, cells, weights, axes } of this.#lattices) {
      const [u, v, w] = netStrides(netCounts(axes));
      const offsets = [0, u, v, u + v].flatMap((offset) => [offset, offset + w]);
      for (const [cell, point] of cells.entries())
        if (offsets.some((offset) => marked[ids[point + offset]])) weights[cell] *= STRESS;
    }
  }

  /** Returns the energy, and adds its gradient and, if asked, its stiffness. */
  evaluate(points: Float64Array, gradient: Float64Array, stiffness?: Stiffness): number {
    let sum = 0;
    this.lowest = Infinity;
    for (const lattice of this.#lattices) {
      measureEdges(lattice, points, this.#vectors);
      sum += this.#sumCorners(lattice, stiffness !== undefined);
      passToEnds(lattice, this.#slopes, gradient, false);
      if (!stiffness) continue;
      passToEnds(lattice, this.#springs.diagonal, stiffness.diagonal, true);
      passToEnds(lattice, this.#springs.offDiagonal, stiffness.offDiagonal, true);
    }
    return sum;
  }

  #sumCorners({ cells, weights, corners }: Lattice, stiffen: boolean): number {
    const vectors = this.#vectors;
    const slopes = this.#slopes;
    const squaredEpsilon = this.epsilon * this.epsilon;
    const { steepness } = this;
    let lowest = this.lowest;
    let sum = 0;
    for (let cell = 0; cell < cells.length; cell++) {
      const start = 9 * cells[cell];
      const weight = weights[cell];
      for (let corner = 0; corner < 24; corner += 3) {
        const u = start + corners[corner];
        const v = start + corners[corner + 1];
        const w = start + corners[corner + 2];
        const ux = vectors[u];
        const uy = vectors[u + 1];
        const uz = vectors[u + 2];
        const vx = vectors[v];
        const vy = vectors[v + 1];
        const vz = vectors[v + 2];
        const wx = vectors[w];
        const wy = vectors[w + 1];
        const wz = vectors[w + 2];
        const ax = vy * wz - vz * wy;
        const ay = vz * wx - vx * wz;
        const az = vx * wy - vy * wx;
        const jacobian = ux * ax + uy * ay + uz * az;
        const stretch =
          (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz) * (1 / 3);
        const root = Math.sqrt(jacobian * jacobian + squaredEpsilon);
        // For a negative J the sum J + root would cancel.
        const inverse = jacobian > 0 ? 2 / (jacobian + root) : (2 * (root - jacobian)) / squaredEpsilon;
        const length = Math.sqrt(stretch);
        const distortion = inverse * (length * stretch + VOLUME * (jacobian * jacobian + 1));
        const excess = steepness * distortion * distortion;
        const slope = weight * (1 + 3 * excess);
        const byEdge = slope * inverse * length;
        const byJacobian = slope * (2 * VOLUME * inverse * jacobian - distortion / root);
        sum += weight * distortion * (1 + excess);
        if (jacobian < lowest) lowest = jacobian;
        slopes[u] += byEdge * ux + byJacobian * ax;
        slopes[u + 1] += byEdge * uy + byJacobian * ay;
        slopes[u + 2] += byEdge * uz + byJacobian * az;
        slopes[v] += byEdge * vx + byJacobian * (wy * uz - wz * uy);
        slopes[v + 1] += byEdge * vy + byJacobian * (wz * ux - wx * uz);
        slopes[v + 2] += byEdge * vz + byJacobian * (wx * uy - wy * ux);
        slopes[w] += byEdge * wx + byJacobian * (uy * vz - uz * vy);
        slopes[w + 1] += byEdge * wy + byJacobian * (uz * vx - ux * vz);
        slopes[w + 2] += byEdge * wz + byJacobian * (ux * vy - uy * vx);
        if (!stiffen) continue;
        const steep = (distortion * (slope * (1 + jacobian / root) + 6 * weight * excess)) / (root * root);
        addSpring(this.#springs, u, byEdge, steep, ax, ay, az);
        addSpring(this.#springs, v, byEdge, steep, wy * uz - wz * uy, wz * ux - wx * uz, wx * uy - wy * ux);
        addSpring(this.#springs, w, byEdge, steep, uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
      }
    }
    this.lowest = lowest;
    return sum;
  }
}

function measureEdges({ edges, scales }: Lattice, points: Float64Array, vectors: Float64Array): void {
  for (let at = 0; at < edges.length; at += 3) {
    const scale = scales[edges[at]];
    const edge = 3 * edges[at];
    const from = 3 * edges[at + 1];
    const to = 3 * edges[at + 2];
    vectors[edge] = scale * (points[to] - points[from]);
    vectors[edge + 1] = scale * (points[to + 1] - points[from + 1]);
    vectors[edge + 2] = scale * (points[to + 2] - points[from + 2]);
  }
}

/** The transpose of `measureEdges`, or of its square. Clears what it has read. */
function passToEnds({ edges, scales }: Lattice, triples: Float64Array, out: Float64Array, squared: boolean): void {
  for (let at = 0; at < edges.length; at += 3) {
    const scale = scales[edges[at]];
    const atEnd = squared ? scale * scale : scale;
    const atStart = squared ? atEnd : -scale;
    const edge = 3 * edges[at];
    const from = 3 * edges[at + 1];
    const to = 3 * edges[at + 2];
    for (let c = 0; c < 3; c++) {
      out[to + c] += atEnd * triples[edge + c];
      out[from + c] += atStart * triples[edge + c];
      triples[edge + c] = 0;
    }
  }
}
