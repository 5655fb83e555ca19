import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { sampleDiffusion } from "../assembly/integrands.ts";
import { inBatches, sampleShape } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { boundsOn } from "../evaluation/extremes.ts";
import type { PlanAxis } from "../plan/plan.ts";
import type { Review } from "./review.ts";

/** What the splines leave out along one direction of a patch, for each layer of elements across it. */
export interface LayerErrors {
  /** As a share of the field's energy. */
  energy: number[];
  /** The greatest, as a share of the field's range. */
  height: number[];
}

export interface Roughness {
  /** For each direction of each patch. */
  layers: LayerErrors[];
  /** Where the most energy is left out. */
  place: Vector;
}

/** With fewer elements between two kinks, symmetry could hide a jump, so the next derivative is guessed instead. */
export const SHORTEST_RUN = 3;
/** No wave on one element is taken to turn through more than this angle. */
const SHARPEST_TURN = 4;
const LEAST_RANGE = 1e-9;
/** A form this small a share of the squared slopes is that of a rigid motion. */
const LEAST_FORM = 1e-9;

/** Whether the splines are as smooth as they can be where an element starts. */
const smoothAt = ({ firstFunction }: PlanAxis, element: number): boolean =>
  element > 0 && element < firstFunction.length && firstFunction[element] === firstFunction[element - 1] + 1;

/** The derivative of each order, about the middle of an element, as weights of its functions' coefficients. */
function derivativeWeights({ degree, knots, firstFunction }: PlanAxis, element: number): number[][] {
  const first = firstFunction[element];
  let rows = Array.from({ length: degree + 1 }, (_, i) =>
    Array.from({ length: degree + 1 }, (_, j) => Number(i === j)),
  );
  return Array.from({ length: degree + 1 }, (_, order) => {
    const last = rows;
    if (order > 0) {
      const factor = (i: number): number =>
        (degree - order + 1) / (knots[first + i + degree + 1] - knots[first + i + order]);
      rows = last.slice(1).map((row, i) => row.map((weight, j) => factor(i) * (weight - last[i][j])));
    }
    return rows[0].map((_, j) => rows.reduce((sum, row) => sum + row[j], 0) / rows.length);
  });
}

/**
 * For each element: the first, the last but one and the last derivative, the next from the jump at each end, and at
 * the end of a run, the spike: what the last derivative has beyond `SPIKE` times its neighbour's.
 */
const TERMS = 6;
const SPIKE = 3;
const TAIL = 3;

interface AxisStencil {
  weights: Float64Array;
  /** For each function, its integral, and the element that its Greville point is in. */
  widths: Float64Array;
  homes: Int32Array;
}

const stencils = new WeakMap<PlanAxis, AxisStencil>();

function stencilOf(axis: PlanAxis): AxisStencil {
  const { degree, knots, breaks, greville, firstFunction } = axis;
  const stencil = stencils.get(axis) ?? {
    weights: Float64Array.from(
      Array.from(firstFunction).flatMap((_, element) => {
        const all = derivativeWeights(axis, element);
        return [all[1], all[degree - 1], all[degree]].flat();
      }),
    ),
    widths: greville.map((_, i) => (knots[i + degree + 1] - knots[i]) / (degree + 1)),
    homes: Int32Array.from(greville, (t) =>
      Math.max(
        0,
        breaks.findLastIndex((start) => start < t),
      ),
    ),
  };
  stencils.set(axis, stencil);
  return stencil;
}

interface Sums {
  /** By [element][term]: weighted sums of squares, and greatest squares. */
  squares: Float64Array;
  peaks: Float64Array;
  /** For each element, the parameters across it of the line that has most of its last derivative. */
  lines: Triple<number>[];
}

const spikeOf = (own: number, neighbour: number): number => Math.max(0, Math.abs(own) - SPIKE * Math.abs(neighbour));

/** The mean square of Legendre's polynomial of a degree, on a unit element, where its last derivative is 1. */
function legendreSquare(degree: number): number {
  let derivative = 1;
  for (let factor = degree + 1; factor <= 2 * degree; factor++) derivative *= factor;
  return 1 / ((2 * degree + 1) * derivative ** 2);
}

/** `stiffness` has the three diagonal coefficients at the middle of every element. */
function sumLines(
  { layouts }: Workspace,
  patch: number,
  direction: number,
  fields: Float64Array[],
  stiffness: Float64Array[],
): Sums {
  const { axes, strides, offset } = layouts[patch];
  const [a, b] = [(direction + 1) % 3, (direction + 2) % 3];
  const { degree, breaks, firstFunction } = axes[direction];
  const [{ weights }, first, second] = [direction, a, b].map((index) => stencilOf(axes[index]));
  const counts = axes.map((axis) => axis.firstFunction.length);
  const [steps, elements, order, stride] = [
    [1, counts[0], counts[0] * counts[1]],
    counts[direction],
    degree + 1,
    strides[direction],
  ];
  const [squares, peaks, most] = [TERMS, TERMS, 1].map((count) => new Float64Array(count * elements));
  const lines = Array.from({ length: elements }, (): Triple<number> => [0.5, 0.5, 0.5]);
  const gaps = Float64Array.from(firstFunction, (_, e) =>
    smoothAt(axes[direction], e) ? 2 / (breaks[e + 1] - breaks[e - 1]) : 0,
  );
  const coefficients = stiffness[direction];
  const add = (at: number, weight: number, value: number): void => {
    squares[at] += weight * value * value;
    if (value * value > peaks[at]) peaks[at] = value * value;
  };
  for (const field of fields) {
    for (let k = 0; k < axes[b].size; k++) {
      for (let j = 0; j < axes[a].size; j++) {
        const [start, area] = [offset + j * strides[a] + k * strides[b], first.widths[j] * second.widths[k]];
        const cell = first.homes[j] * steps[a] + second.homes[k] * steps[b];
        for (let element = 0, lastTop = 0, lastWeight = 0; element < elements; element++) {
          const weight = area * coefficients[cell + element * steps[direction]];
          const from = start + firstFunction[element] * stride;
          let slope = 0;
          let lower = 0;
          let top = 0;
          for (let i = 1, at = 3 * element * order + 1; i < order; i++, at++) {
            const value = field[from + i * stride] - field[from];
            slope += weights[at] * value;
            lower += weights[at + order] * value;
            top += weights[at + 2 * order] * value;
          }
          add(TERMS * element, weight, slope);
          add(TERMS * element + 1, weight, lower);
          add(TERMS * element + 2, weight, top);
          if (gaps[element] > 0) {
            add(TERMS * element + 3, weight, (top - lastTop) * gaps[element]);
            add(TERMS * element - 2, lastWeight, (top - lastTop) * gaps[element]);
            if (gaps[element - 1] === 0) add(TERMS * element - 1, lastWeight, spikeOf(lastTop, top));
            if (!(gaps[element + 1] > 0)) add(TERMS * element + 5, weight, spikeOf(top, lastTop));
          }
          if (weight * top * top > most[element]) {
            most[element] = weight * top * top;
            lines[element][a] = axes[a].greville[j];
            lines[element][b] = axes[b].greville[k];
          }
          lastTop = top;
          lastWeight = weight;
        }
      }
    }
  }
  return { squares, peaks, lines };
}

/** For each element, the square of derivative p + 1. */
function nextDerivatives(axis: PlanAxis, terms: Float64Array): number[] {
  const { degree, breaks, firstFunction } = axis;
  const runs = Array<number>(firstFunction.length);
  for (let start = 0, end = 1; start < runs.length; start = end++) {
    while (smoothAt(axis, end)) end++;
    runs.fill(end - start, start, end);
  }
  return runs.map((run, element) => {
    const [slope, lower, top, before, after] = terms.subarray(TERMS * element);
    if (run >= SHORTEST_RUN) {
      // Towards a singular point derivatives grow as a power, which a geometric mean follows.
      if (smoothAt(axis, element) && smoothAt(axis, element + 1)) return Math.sqrt(before * after);
      return before + after;
    }
    // Each derivative is taken to exceed the last by the square root of `growth`, as in a wave.
    const most = (SHARPEST_TURN / (breaks[element + 1] - breaks[element])) ** 2;
    if (degree === 1) return (slope * most) / 4;
    const orders = [[top, degree], ...(degree > 2 ? [[lower, degree - 1]] : [])];
    const guesses = orders.map(
      ([square, order]) => square * Math.min(most, (square / slope) ** (1 / (order - 1)) || 0) ** (degree + 1 - order),
    );
    return Math.max(...guesses);
  });
}

function middleStiffness(workspace: Workspace, patch: number, { stiffness }: Review): Float64Array[] {
  const { team, layouts, shapes } = workspace;
  const grid = mapTriple(layouts[patch].axes, ({ breaks }) =>
    breaks.subarray(1).map((end, at) => (breaks[at] + end) / 2),
  );
  const plane = grid[0].length * grid[1].length;
  const diagonals = grid.map(() => new Float64Array(plane * grid[2].length));
  inBatches(team, grid, 2, (batch, first) => {
    const samples = sampleShape(team, shapes[patch], batch);
    const tensor = sampleDiffusion(team, samples, stiffness[patch]);
    for (const [axis, diagonal] of diagonals.entries())
      diagonal.set(tensor.subarray(axis * samples.count, (axis + 1) * samples.count), first * plane);
  });
  return diagonals;
}

interface PatchSurvey {
  layers: LayerErrors[];
  /** Of the squared slopes. */
  total: number;
  /** For each component. */
  bounds: [number, number][];
  /** The energy of the worst layer, and its place. */
  worst: number;
  place: Vector;
}

function surveyPatch(workspace: Workspace, patch: number, review: Review): PatchSurvey {
  const { team, layouts, shapes } = workspace;
  const stiffness = middleStiffness(workspace, patch, review);
  const worst = { energy: -1, at: [0.5, 0.5, 0.5] as Triple<number> };
  let total = 0;
  const layers = layouts[patch].axes.map((axis, direction): LayerErrors => {
    const { degree, breaks } = axis;
    const { squares, peaks, lines } = sumLines(workspace, patch, direction, review.components, stiffness);
    const width = (element: number): number => breaks[element + 1] - breaks[element];
    // On smooth splines the error is that derivative times a Bernoulli polynomial, which is nearly a sine.
    const wave = (element: number): number => width(element) / (2 * Math.PI);
    // At a singular point Legendre's terms hardly decay, so several times as much is left out as the last one holds.
    const singular = (e: number): number =>
      degree > 1 ? TAIL * squares[TERMS * e + 5] * width(e) ** (2 * degree - 1) * legendreSquare(degree - 1) : 0;
    const energy = nextDerivatives(axis, squares).map(
      (square, e) => 2 * square * width(e) * wave(e) ** (2 * degree) + singular(e),
    );
    const height = nextDerivatives(axis, peaks).map((square, e) => 2 * Math.sqrt(square) * wave(e) ** (degree + 1));
    energy.forEach((own, element) => {
      total += squares[TERMS * element] * width(element);
      if (own <= worst.energy) return;
      Object.assign(worst, { energy: own, at: lines[element].with(direction, breaks[element] + width(element) / 2) });
    });
    return { energy, height };
  });
  const { x, y, z } = sampleShape(
    team,
    shapes[patch],
    mapTriple(worst.at, (t) => Float64Array.of(t)),
  ).points();
  const bounds = review.components.map((field) => boundsOn(layouts[patch], field));
  return { layers, total, bounds, worst: worst.energy, place: [x[0], y[0], z[0]] as Vector };
}

/** Judges from a field's own highest derivatives where its splines fall short. It costs a few passes over the field. */
export function roughnessOf(workspace: Workspace, review: Review): Roughness {
  const patches = workspace.team.map(workspace.layouts.length, (patch) => surveyPatch(workspace, patch, review));
  const ends = review.components.map((_, component) => ({
    low: patches.reduce((least, { bounds }) => Math.min(least, bounds[component][0]), Infinity),
    high: patches.reduce((most, { bounds }) => Math.max(most, bounds[component][1]), -Infinity),
  }));
  const range = Math.max(...ends.map(({ low, high }) => high - low));
  const uniform = range <= LEAST_RANGE * Math.max(...ends.flatMap(({ low, high }) => [-low, high]));
  const slopes = patches.reduce((sum, { total }) => sum + total, 0);
  const form = review.form === undefined ? slopes : Math.max(review.form, LEAST_FORM * slopes);
  const shares = (values: number[], whole: number): number[] =>
    values.map((value) => (uniform || !(whole > 0) ? 0 : value / whole));
  return {
    layers: patches.flatMap(({ layers }) =>
      layers.map(({ energy, height }) => ({ energy: shares(energy, form), height: shares(height, range) })),
    ),
    place: patches.reduce((best, each) => (each.worst > best.worst ? each : best)).place,
  };
}
