// The triquadratic cells of a patch form a lattice of nodes, which is thinned by leaving out whole layers.
import { mapTriple, type Triple } from "../../core/base/triple.ts";
import { boundingBox, diagonalOf } from "../../core/geometry/primitives/box.ts";
import type { Drawing, Grid } from "./grid.ts";

export const TRIQUADRATIC = 29;
const CELL_NODES = 27;
/** The bits of u, v and w at the corners of a hexahedron, in VTK's order. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

interface Lattice {
  first: number;
  strides: Triple<number>;
  /** Along each direction, the first and last node of each stretch. Fields may jump between stretches. */
  stretches: Triple<[number, number][]>;
}

/** The nodes that are kept along one direction, and the places among them at which a cell starts. */
interface Line {
  kept: number[];
  starts: number[];
}

function stretchesAround(middles: Set<number>): [number, number][] {
  const stretches: [number, number][] = [];
  for (const middle of [...middles].sort((a, b) => a - b)) {
    const last = stretches.at(-1);
    if (last?.[1] === middle - 1) last[1] = middle + 1;
    else stretches.push([middle - 1, middle + 1]);
  }
  return stretches;
}

function latticesOf({ connectivity, owners }: Grid): Lattice[] {
  const lattices: Lattice[] = [];
  for (let cell = 0; cell < owners.length; ) {
    const nodes = connectivity.subarray(CELL_NODES * cell, CELL_NODES * (cell + 1));
    const [row, layer] = [(nodes[3] - nodes[0]) / 2, (nodes[4] - nodes[0]) / 2];
    const first = Math.min(nodes[0], nodes[1]);
    const middles: Triple<Set<number>> = [new Set(), new Set(), new Set()];
    for (const patch = owners[cell]; owners[cell] === patch; cell++) {
      const centre = connectivity[CELL_NODES * (cell + 1) - 1] - first;
      middles[0].add(centre % row);
      middles[1].add(Math.floor((centre % layer) / row));
      middles[2].add(Math.floor(centre / layer));
    }
    lattices.push({ first, strides: [1, row, layer], stretches: mapTriple(middles, stretchesAround) });
  }
  return lattices;
}

const endOf = (stretches: [number, number][]): number => stretches[stretches.length - 1][1];

function lineOf(stretches: [number, number][], share: number): Line {
  const line: Line = { kept: [], starts: [] };
  for (const [from, to] of stretches) {
    const cells = Math.ceil(share * (to - from));
    for (let cell = 0; cell <= cells; cell++) {
      if (cell < cells) line.starts.push(line.kept.length);
      line.kept.push(from + Math.round((cell * (to - from)) / cells));
    }
  }
  return line;
}

/** Sharp edges are given up last. */
function thinned(lattices: Lattice[], budget: number): Triple<Line>[] {
  let lines: Triple<Line>[] = [];
  for (const sharp of [true, false]) {
    for (let share = 1; share > (sharp ? 0.1 : 1e-3); share *= 0.92) {
      lines = lattices.map(({ stretches }) =>
        mapTriple(stretches, (each) => lineOf(sharp ? each : [[0, endOf(each)]], share)),
      );
      const nodes = lines.reduce((sum, [u, v, w]) => sum + u.kept.length * v.kept.length * w.kept.length, 0);
      if (nodes <= budget) return lines;
    }
  }
  return lines;
}

const tangentsOf = (side: number): number[] => (side % 2 ? [1, 2] : [2, 1]).map((turn) => ((side >> 1) + turn) % 3);

/** The sides, six a lattice, that lie on another: they have its corners, and about its middle. */
function innerSides({ points }: Grid, lattices: Lattice[]): Set<number> {
  const step = 1e-5 * diagonalOf(boundingBox(points as Float64Array));
  const seen = new Map<string, { side: number; middle: number[] }[]>();
  const inner = new Set<number>();
  for (let side = 0; side < 6 * lattices.length; side++) {
    const { first, strides, stretches } = lattices[Math.floor(side / 6)];
    const [[a, b], normal, ends] = [tangentsOf(side % 6), (side % 6) >> 1, stretches.map(endOf)];
    const at = (s: number, t: number): number[] => {
      const along = Math.round(s * ends[a]) * strides[a] + Math.round(t * ends[b]) * strides[b];
      const node = first + (side % 2) * ends[normal] * strides[normal] + along;
      return [...points.subarray(3 * node, 3 * node + 3)];
    };
    const corners = [at(0, 0), at(0, 1), at(1, 0), at(1, 1)];
    const key = corners.map((point) => point.map((x) => Math.round(x / step + 0.123)).join()).sort();
    const middle = at(0.5, 0.5);
    const apart = (other: number[]): number => Math.hypot(...other.map((x, c) => x - middle[c]));
    const alike = seen.get(`${key}`) ?? [];
    const twin = alike.find((other) => apart(other.middle) <= 0.3 * Math.min(...corners.map(apart)));
    if (twin) inner.add(side).add(twin.side);
    seen.set(`${key}`, [...alike, { side, middle }]);
  }
  return inner;
}

/** At most `budget` nodes, unless the patches' corners alone are more. */
export function drawLattices(grid: Grid, budget: number): Drawing {
  const lattices = latticesOf(grid);
  const inner = innerSides(grid, lattices);
  const { nodes, triangles, hexahedra }: Drawing = { nodes: [], triangles: [], hexahedra: [] };
  for (const [patch, lines] of thinned(lattices, budget).entries()) {
    const { first, strides } = lattices[patch];
    const [u, v, w] = lines;
    const [base, steps] = [nodes.length, [1, u.kept.length, u.kept.length * v.kept.length]];
    for (const k of w.kept) {
      for (const j of v.kept) for (const i of u.kept) nodes.push(first + i + j * strides[1] + k * strides[2]);
    }
    const corners = CORNERS.map((bits) => base + (bits & 1) + ((bits >> 1) & 1) * steps[1] + (bits >> 2) * steps[2]);
    for (const k of w.starts) {
      for (const j of v.starts) {
        for (const i of u.starts)
          for (const corner of corners) hexahedra.push(corner + i + j * steps[1] + k * steps[2]);
      }
    }
    for (let side = 0; side < 6; side++) {
      if (inner.has(6 * patch + side)) continue;
      const [a, b] = tangentsOf(side);
      const origin = base + (side % 2) * (lines[side >> 1].kept.length - 1) * steps[side >> 1];
      for (const j of lines[b].starts) {
        for (const i of lines[a].starts) {
          const low = origin + i * steps[a] + j * steps[b];
          const high = low + steps[a] + steps[b];
          triangles.push(low, low + steps[a], high, low, high, low + steps[b]);
        }
      }
    }
  }
  return { nodes, triangles, hexahedra };
}
