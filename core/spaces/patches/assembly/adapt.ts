import { mapTriple, type Triple } from "../../../base/triple.ts";
import { endOf, normalAxisOf } from "../../../geometry/splines/model.ts";
import { gaussRule, legendreValues } from "../../../numerics/gauss.ts";
import { alongAxis, denseMap, type Machine, placeMap } from "../../../numerics/kernels/linear-map.ts";
import type { PlanAxis } from "../plan/plan.ts";
import type { Integrand } from "./integrands.ts";
import { type Cell, gaussCells } from "./rule.ts";
import { type Grid, inBatches } from "./sampling.ts";
import { type Tables, tablesFor } from "./tables.ts";
import type { Workspace } from "./workspace.ts";

/** Samples along a cell from which its Legendre series is taken. The last two terms only show that it has died out. */
const PROBES = 16;
const MOST_SAMPLES = PROBES - 2;
/** No longer than there are probes, so that nothing the mesh can resolve slips between them. */
const LONGEST_CELL = 16;
/** With no more Gauss points than this, a polynomial saves less than the probing costs. */
const FEW_POINTS = 12;
const PARTS_AT_JUMPS = { body: 2, face: 4 };
/** Keeps the coefficients positive definite on all but the most sheared patches. */
export const LOOSEST_TOLERANCE = 1e-4;
/** For each component of a tensor, the two diagonal ones that set its size. */
const DIAGONALS = [0, 0, 1, 1, 2, 2, 0, 1, 0, 2, 1, 2];

const probeRule = gaussRule(PROBES);
const toLegendre = denseMap(
  PROBES,
  PROBES,
  Float64Array.from(
    Array.from(probeRule.points).flatMap((t, at) => [
      ...legendreValues(PROBES, t).map((p) => p * probeRule.weights[at]),
    ]),
  ),
);

/** The relative L2 error of an axis's splines on a function that bends once over the patch. */
export const discretizationError = ({ degree, firstFunction }: PlanAxis): number =>
  (2 * Math.PI * firstFunction.length) ** -(degree + 1);

/**
 * The relative error allowed in a coefficient. It may exceed the solution's own, since what a polynomial leaves out
 * oscillates, and the equation damps it.
 */
const toleranceOf = ({ harmlessError }: Workspace, axis: PlanAxis): number =>
  Math.min(LOOSEST_TOLERANCE, Math.max(1e-13, harmlessError, 3 * discretizationError(axis)));

function gradedCrossings(breaks: Float64Array, spans: Int32Array, margin: number): Float64Array {
  const within = (element: number, t: number): number => breaks[element] + t * (breaks[element + 1] - breaks[element]);
  const points: number[] = [];
  for (let span = 0; span + 1 < spans.length; span++) {
    const [first, last] = [spans[span], spans[span + 1] - 1];
    points.push(within(first, margin));
    for (let element = Math.min(first + 1, last); element <= last; element += 2) points.push(within(element, 0.5));
    points.push(within(last, 1 - margin));
  }
  return Float64Array.from(points);
}

/** Where probe lines cross an axis: at every other element, and as near to each end of a span as a Gauss point. */
function crossings({ breaks, elementsPerSpan, degree, spans }: PlanAxis): Float64Array {
  if (spans) return gradedCrossings(breaks, spans, gaussRule(degree + 1).points[0]);
  const count = Math.max(3, elementsPerSpan / 2 + 1);
  const margin = gaussRule(degree + 1).points[0] / elementsPerSpan;
  return new Float64Array((count * (breaks.length - 1)) / elementsPerSpan).map((_, index) => {
    const first = Math.floor(index / count) * elementsPerSpan;
    const t = margin + ((1 - 2 * margin) * (index % count)) / (count - 1);
    return breaks[first] + t * (breaks[first + elementsPerSpan] - breaks[first]);
  });
}

/** Adds the squared Legendre terms of each probe line to `squares`, by [component][order]. */
function addSquares(series: Float64Array, count: number, inner: number, tensor: boolean, squares: number[]): void {
  for (let component = 0; component * count < series.length; component++) {
    if (squares.length === component * PROBES) squares.push(...Array<number>(PROBES).fill(0));
    const a = tensor ? DIAGONALS[2 * component] * count : 0;
    const b = tensor ? DIAGONALS[2 * component + 1] * count : 0;
    for (let slice = 0; slice < count; slice += inner * PROBES) {
      for (let line = slice; line < slice + inner; line++) {
        const weight = tensor ? 1 / (series[a + line] * series[b + line]) : 1;
        for (let order = 0, at = component * count + line; order < PROBES; order++, at += inner) {
          squares[component * PROBES + order] += weight * series[at] * series[at];
        }
      }
    }
  }
}

/** The fewest samples along `direction` whose polynomial is within `tolerance` of every component. */
function samplesNeeded(
  machine: Machine,
  integrand: Integrand,
  grid: Grid,
  direction: number,
  tolerance: number,
): number {
  const squares: number[] = [];
  inBatches(machine, grid, direction === 2 ? 1 : 2, (batch) => {
    const sizes = mapTriple(batch, (points) => points.length);
    const series = alongAxis(machine, placeMap(machine.scratch, toLegendre), direction, integrand.sample(batch), sizes);
    const inner = [1, sizes[0], sizes[0] * sizes[1]][direction];
    addSquares(series, sizes[0] * sizes[1] * sizes[2], inner, integrand.tensor, squares);
  });
  let needed = 1;
  for (let start = 0; start < squares.length; start += PROBES) {
    // A tensor's lines were each scaled to size one, so its first term counts them.
    const size = integrand.tensor ? squares[0] : squares.slice(start, start + PROBES).reduce((sum, term) => sum + term);
    let samples = PROBES;
    for (let tail = 0; samples > needed; samples--) {
      tail += squares[start + samples - 1];
      if (!(tail <= tolerance * tolerance * size)) break;
    }
    needed = samples;
  }
  return needed;
}

interface Stretch {
  direction: number;
  first: number;
  elements: number;
}

/** Halves a stretch of elements until a polynomial serves, or Gauss points are as few. */
function chooseCells(workspace: Workspace, integrand: Integrand, { direction, first, elements }: Stretch): Cell[] {
  const { axes } = workspace.layouts[integrand.patch];
  const axis = axes[direction];
  const points = elements * (axis.degree + 1);
  if (elements === 1 || points <= FEW_POINTS) return gaussCells(elements, axis.degree + 1);
  const [start, end] = [axis.breaks[first], axis.breaks[first + elements]];
  const { face } = integrand;
  const grid = mapTriple(axes, (other, index) => {
    if (index === direction) return probeRule.points.map((t) => start + (end - start) * t);
    return face !== undefined && index === normalAxisOf(face) ? Float64Array.of(endOf(face)) : crossings(other);
  });
  const samples = samplesNeeded(workspace.team, integrand, grid, direction, toleranceOf(workspace, axis));
  if (samples <= MOST_SAMPLES) return [{ elements, samples }];
  return halvesOf({ direction, first, elements }).flatMap((half) => chooseCells(workspace, integrand, half));
}

const halvesOf = ({ direction, first, elements }: Stretch): Stretch[] => [
  { direction, first, elements: elements >> 1 },
  { direction, first: first + (elements >> 1), elements: elements - (elements >> 1) },
];

const shortened = (stretch: Stretch): Stretch[] =>
  stretch.elements > LONGEST_CELL ? halvesOf(stretch).flatMap(shortened) : [stretch];

/** The stretches to probe. Each lies in one span of the geometry, where the integrand is smooth. */
function stretchesOf({ layouts, method }: Workspace, { patch, face, smooth }: Integrand): Stretch[] {
  if (method !== "lookup" || !smooth) return [];
  return layouts[patch].axes.flatMap(({ elementsPerSpan, firstFunction, degree, spans }, direction) => {
    if (face !== undefined && direction === normalAxisOf(face)) return [];
    if (spans) {
      const whole = Array.from(spans.subarray(1), (end, at) => ({
        direction,
        first: spans[at],
        elements: end - spans[at],
      }));
      return whole.some(({ elements }) => elements * (degree + 1) > FEW_POINTS) ? whole.flatMap(shortened) : [];
    }
    const elements = Math.min(LONGEST_CELL, elementsPerSpan);
    if (elements * (degree + 1) <= FEW_POINTS) return [];
    const count = firstFunction.length / elements;
    return Array.from({ length: count }, (_, index) => ({ direction, first: index * elements, elements }));
  });
}

/** Gauss points. Under accuracy control a load that jumps gets more, since it need not do so on a knot. */
function plainCells({ accuracy }: Workspace, { jumps, face }: Integrand, axis: PlanAxis): Cell[] {
  const parts = face === undefined ? PARTS_AT_JUMPS.body : PARTS_AT_JUMPS.face;
  const divided = jumps && accuracy !== undefined && axis.size > 2;
  return gaussCells(axis.firstFunction.length, axis.degree + 1, divided ? parts : undefined);
}

/** Tables are built by the thread that first needs them. */
export type ChosenTables = () => Triple<Tables>;

/** For each integrand, the cheapest tables that integrate it well enough: Gauss's, unless the method is `lookup`. */
export function chooseTables(workspace: Workspace, integrands: Integrand[]): ChosenTables[] {
  const tasks = integrands.flatMap((integrand, owner) =>
    stretchesOf(workspace, integrand).map((stretch) => ({ owner, stretch })),
  );
  const found = workspace.team.map(tasks.length, (task) =>
    chooseCells(workspace, integrands[tasks[task].owner], tasks[task].stretch),
  );
  const cells = integrands.map((): Triple<Cell[]> => [[], [], []]);
  for (const [task, { owner, stretch }] of tasks.entries()) cells[owner][stretch.direction].push(...found[task]);
  return integrands.map(
    (integrand, owner): ChosenTables =>
      () =>
        mapTriple(workspace.layouts[integrand.patch].axes, (axis, direction) => {
          const chosen = cells[owner][direction];
          return tablesFor(axis, chosen.length > 0 ? chosen : plainCells(workspace, integrand, axis));
        }),
  );
}
