import { mapTriple, type Triple } from "../../base/triple.ts";
import { breakpoints, grevillePoints, type KnotVector } from "../../geometry/splines/knots.ts";
import type { Patch } from "../../geometry/splines/model.ts";
import { netCounts, netStrides } from "../../geometry/splines/net.ts";
import { controlPointCount } from "../splines/patch-data.ts";

/** A file may have this many nodes for each coefficient of the field, within the two bounds below. */
const NODES_A_COEFFICIENT = 4;
const FREE_NODES = 400_000;
const MAX_NODES = 4_000_000;
/** The angle, in radians, through which the shape may turn in one cell. */
const TURN_A_CELL = 0.15;
/** A knot belongs to the element on its right, so the cell on the left of a kink ends this much before it. */
const BEFORE_KINK = 1e-13;
/** A field has the knots of its family, from which those of a member differ by rounding. */
const SAME_KNOT = 2e-5;

/** The nodes along one direction of a patch. */
export interface NodeLine {
  parameters: Float64Array;
  /** For each cell, its first node. The next two are also its own. */
  cellStarts: number[];
}

interface Direction {
  /** The element boundaries of each stretch between kinks. */
  stretches: number[][];
  /** Quadratic cells need several to follow an element of a higher degree. */
  cellsAnElement: number;
  /** The fewest cells that follow the shape. */
  cellsForShape: number;
}

/** How finely cells are laid. */
interface Density {
  /** The share of the wanted cells that is granted. */
  share: number;
  splitAtKinks: boolean;
}

/** Over the rows of control points along `axis`: the most length, and the most relative change of the tangent. */
function measureRows({ axes, points, weights }: Patch, axis: number): { length: number; bend: number } {
  const counts = netCounts(axes);
  const stride = 3 * netStrides(counts)[axis];
  const parameters = grevillePoints(axes[axis]);
  const { degree, knots } = axes[axis];
  const most = { length: 0, bend: weights && degree > 1 ? 1 : 0 };
  for (let start = 0; start < points.length; start += 3) {
    if (Math.floor(start / stride) % counts[axis] !== 0) continue;
    const tangent = (index: number, c: number): number =>
      (points[start + index * stride + c] - points[start + (index - 1) * stride + c]) /
      (parameters[index] - parameters[index - 1]);
    let length = 0;
    let change = 0;
    for (let index = 1; index < counts[axis]; index++) {
      const smooth = index > 1 && knots[index] !== knots[index + degree - 1];
      let speed = 0;
      let turn = 0;
      for (let c = 0; c < 3; c++) {
        speed += tangent(index, c) ** 2;
        if (smooth) turn += (tangent(index, c) - tangent(index - 1, c)) ** 2;
      }
      length += Math.sqrt(speed) * (parameters[index] - parameters[index - 1]);
      change += Math.sqrt(turn);
    }
    most.length = Math.max(most.length, length);
    if (length > 0) most.bend = Math.max(most.bend, change / length);
  }
  return most;
}

/** The knots of shape and field together. At a kink, one stretch ends before both knots and the next starts after. */
function stretchesOf(shape: KnotVector, field: KnotVector): number[][] {
  const breaks = [shape, field]
    .flatMap((axis, owner) => {
      const kinks = new Set(axis.knots.filter((knot, index) => knot === axis.knots[index + axis.degree - 1]));
      return Array.from(breakpoints(axis).slice(1, -1), (knot) => ({ knot, owner, kink: kinks.has(knot) }));
    })
    .sort((a, b) => a.knot - b.knot);
  const stretches = [[0]];
  for (let index = 0; index < breaks.length; index++) {
    const low = breaks[index];
    const next = breaks[index + 1];
    const high = next && next.owner !== low.owner && next.knot - low.knot < SAME_KNOT ? breaks[++index] : low;
    stretches[stretches.length - 1].push(low.knot);
    if (low.kink || high.kink) stretches.push([high.knot]);
  }
  stretches[stretches.length - 1].push(1);
  return stretches;
}

/** Cuts elements into cells or, with less than one cell an element, groups them. */
function cellBreaks(breaks: number[], cellsAnElement: number, cellsAUnit: number): number[] {
  const elements = breaks.length - 1;
  const groups = Math.ceil(elements * Math.min(1, cellsAnElement));
  const cells = [breaks[0]];
  for (let group = 1; group <= groups; group++) {
    const start = cells[cells.length - 1];
    const end = breaks[Math.round((group * elements) / groups)];
    const parts = Math.max(Math.floor(cellsAnElement), Math.ceil((end - start) * cellsAUnit));
    for (let part = 1; part < parts; part++) cells.push(start + ((end - start) * part) / parts);
    cells.push(end);
  }
  return cells;
}

/** Cells share their nodes, except at kinks, where gradients jump. */
function layNodes({ stretches, cellsAnElement, cellsForShape }: Direction, { share, splitAtKinks }: Density): NodeLine {
  const parameters: number[] = [];
  const cellStarts: number[] = [];
  for (const stretch of splitAtKinks ? stretches : [[0, ...stretches.flatMap((breaks) => breaks.slice(1))]]) {
    const cells = cellBreaks(stretch, share * cellsAnElement, share * cellsForShape);
    for (let cell = 0; cell + 1 < cells.length; cell++) {
      cellStarts.push(parameters.length);
      parameters.push(cells[cell], (cells[cell] + cells[cell + 1]) / 2);
    }
    const end = cells[cells.length - 1];
    parameters.push(end < 1 ? end - BEFORE_KINK : end);
  }
  return { parameters: Float64Array.from(parameters), cellStarts };
}

export const nodeCount = (lines: NodeLine[]): number =>
  lines.reduce((count, line) => count * line.parameters.length, 1);

function directionsOf(patches: Patch[], spaces: Triple<KnotVector>[]): Triple<Direction>[] {
  const rows = patches.map((patch) => mapTriple(patch.axes, (_, axis) => measureRows(patch, axis)));
  // A probe looks first in the cells of its nearest node, which fails beside much finer cells.
  const all = rows.flat();
  const cellsALength =
    all.reduce((sum, { bend }) => sum + bend, 0) / TURN_A_CELL / all.reduce((sum, { length }) => sum + length, 0);
  return patches.map((patch, index) =>
    mapTriple(patch.axes, (knots, axis) => ({
      stretches: stretchesOf(knots, spaces[index][axis]),
      cellsAnElement: Math.max(knots.degree, spaces[index][axis].degree, 2) - 1,
      cellsForShape: Math.max(rows[index][axis].bend / TURN_A_CELL, rows[index][axis].length * cellsALength),
    })),
  );
}

/** From the finest to the coarsest. */
function* densities(): Iterable<Density> {
  for (const splitAtKinks of [true, false]) {
    for (let halvings = 0; halvings <= 20; halvings += 0.5) yield { share: 2 ** -halvings, splitAtKinks };
  }
}

/**
 * The nodes of each patch: enough quadratic cells for the elements of `spaces` (one a patch) and for the bends of the
 * shape. Where that is too many nodes, all directions are thinned alike.
 */
export function chooseGrid(patches: Patch[], spaces: Triple<KnotVector>[]): Triple<NodeLine>[] {
  const directions = directionsOf(patches, spaces);
  const coefficients = spaces.reduce((sum, axes) => sum + controlPointCount(axes), 0);
  const budget = Math.min(MAX_NODES, Math.max(FREE_NODES, NODES_A_COEFFICIENT * coefficients));
  let lines: Triple<NodeLine>[] = [];
  for (const density of densities()) {
    lines = directions.map((triple) => mapTriple(triple, (direction) => layNodes(direction, density)));
    if (lines.reduce((sum, triple) => sum + nodeCount(triple), 0) <= budget) break;
  }
  return lines;
}
