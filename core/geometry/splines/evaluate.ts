import { mapTriple, type Triple } from "../../base/triple.ts";
import { type BasisSamples, sampleBasis } from "./basis.ts";
import { basisCount, type KnotVector } from "./knots.ts";
import type { Patch, ScalarSpline } from "./model.ts";

/** The parameters along each direction. Samples are all their combinations, u fastest. */
export type Grid = Triple<ArrayLike<number>>;

/** Callers that walk a grid of any size do so in slabs of about this many samples, to bound their memory. */
export const SAMPLES_AT_ONCE = 20_000;

export interface PatchSamples {
  /** x, y, z of each sample. */
  points: Float64Array;
  /** Nine numbers a sample: ∂u of x, y, z, then ∂v, then ∂w. */
  jacobians: Float64Array;
}

export interface ScalarSamples {
  values: Float64Array;
  /** ∂u, ∂v, ∂w of each sample. */
  gradients: Float64Array;
}

/** The functions that are alive somewhere among the samples, as a start and a count. */
function aliveRange({ first, width }: BasisSamples): [number, number] {
  let low = first[0] ?? 0;
  let high = low;
  for (const index of first) {
    low = Math.min(low, index);
    high = Math.max(high, index);
  }
  return [low, high + width - low];
}

/**
 * Evaluates a spline with `channels` numbers a coefficient, one direction at a time: the net becomes a plane for each w,
 * the plane a line for each v, and the line a sample for each u.
 */
function evaluateNet(axes: Triple<KnotVector>, net: Float64Array, channels: number, grid: Grid): ScalarSamples {
  const [u, v, w] = mapTriple(axes, (axis, direction) => sampleBasis(axis, grid[direction]));
  const [startU, countU] = aliveRange(u);
  const [startV, countV] = aliveRange(v);
  const netRow = channels * basisCount(axes[0]);
  const netPlane = netRow * basisCount(axes[1]);
  const row = channels * countU;
  const plane = new Float64Array(2 * row * countV);
  const line = new Float64Array(3 * row);
  const values = new Float64Array(channels * u.first.length * v.first.length * w.first.length);
  const gradients = new Float64Array(3 * values.length);
  for (let k = 0, out = 0; k < w.first.length; k++) {
    for (let j = 0; j < countV; j++) {
      const from = w.first[k] * netPlane + (startV + j) * netRow + startU * channels;
      for (let i = 0; i < row; i++) {
        let value = 0;
        let slope = 0;
        for (let b = 0, at = from + i; b < w.width; b++, at += netPlane) {
          value += net[at] * w.values[k * w.width + b];
          slope += net[at] * w.slopes[k * w.width + b];
        }
        plane[2 * (j * row + i)] = value;
        plane[2 * (j * row + i) + 1] = slope;
      }
    }
    for (let j = 0; j < v.first.length; j++, out += channels * u.first.length) {
      planeToLine(plane, (v.first[j] - startV) * row, v, j, line);
      if (channels === 3) lineToPoints(line, u, startU, values, gradients, out);
      else lineToSamples(line, u, startU, channels, values, gradients, out);
    }
  }
  return { values, gradients };
}

/** The plane holds pairs (value, ∂w), and the line triples (value, ∂v, ∂w). */
function planeToLine(plane: Float64Array, from: number, v: BasisSamples, sample: number, line: Float64Array): void {
  const { width, values, slopes } = v;
  const row = line.length / 3;
  for (let i = 0; i < row; i++) {
    let value = 0;
    let alongV = 0;
    let alongW = 0;
    for (let b = sample * width, at = 2 * (from + i); b < (sample + 1) * width; b++, at += 2 * row) {
      value += plane[at] * values[b];
      alongV += plane[at] * slopes[b];
      alongW += plane[at + 1] * values[b];
    }
    line[3 * i] = value;
    line[3 * i + 1] = alongV;
    line[3 * i + 2] = alongW;
  }
}

function lineToSamples(
  line: Float64Array,
  { first, width, values: basis, slopes }: BasisSamples,
  start: number,
  channels: number,
  values: Float64Array,
  gradients: Float64Array,
  offset: number,
): void {
  for (let i = 0, out = offset; i < first.length; i++, out += channels) {
    for (let channel = 0; channel < channels; channel++) {
      let value = 0;
      let alongU = 0;
      let alongV = 0;
      let alongW = 0;
      let at = 3 * ((first[i] - start) * channels + channel);
      for (let b = i * width; b < (i + 1) * width; b++, at += 3 * channels) {
        value += line[at] * basis[b];
        alongU += line[at] * slopes[b];
        alongV += line[at + 1] * basis[b];
        alongW += line[at + 2] * basis[b];
      }
      values[out + channel] = value;
      gradients[3 * out + channel] = alongU;
      gradients[3 * out + channels + channel] = alongV;
      gradients[3 * out + 2 * channels + channel] = alongW;
    }
  }
}

/** As `lineToSamples` for x, y and z, which share each load of the basis. Result files spend most of their time here. */
function lineToPoints(
  line: Float64Array,
  { first, width, values: basis, slopes }: BasisSamples,
  start: number,
  points: Float64Array,
  jacobians: Float64Array,
  offset: number,
): void {
  for (let i = 0, out = offset; i < first.length; i++, out += 3) {
    let x = 0;
    let y = 0;
    let z = 0;
    let xu = 0;
    let yu = 0;
    let zu = 0;
    let xv = 0;
    let yv = 0;
    let zv = 0;
    let xw = 0;
    let yw = 0;
    let zw = 0;
    for (let b = i * width, at = 9 * (first[i] - start); b < (i + 1) * width; b++, at += 9) {
      const value = basis[b];
      const slope = slopes[b];
      x += line[at] * value;
      xu += line[at] * slope;
      xv += line[at + 1] * value;
      xw += line[at + 2] * value;
      y += line[at + 3] * value;
      yu += line[at + 3] * slope;
      yv += line[at + 4] * value;
      yw += line[at + 5] * value;
      z += line[at + 6] * value;
      zu += line[at + 6] * slope;
      zv += line[at + 7] * value;
      zw += line[at + 8] * value;
    }
    points[out] = x;
    points[out + 1] = y;
    points[out + 2] = z;
    jacobians[3 * out] = xu;
    jacobians[3 * out + 1] = yu;
    jacobians[3 * out + 2] = zu;
    jacobians[3 * out + 3] = xv;
    jacobians[3 * out + 4] = yv;
    jacobians[3 * out + 5] = zv;
    jacobians[3 * out + 6] = xw;
    jacobians[3 * out + 7] = yw;
    jacobians[3 * out + 8] = zw;
  }
}

/** wx, wy, wz, w of each control point. */
function homogeneousNet(points: Float64Array, weights: Float64Array): Float64Array {
  const net = new Float64Array(4 * weights.length);
  for (let index = 0; index < weights.length; index++) {
    for (let c = 0; c < 3; c++) net[4 * index + c] = weights[index] * points[3 * index + c];
    net[4 * index + 3] = weights[index];
  }
  return net;
}

/** The quotient rule. */
function project({ values, gradients }: ScalarSamples): PatchSamples {
  const count = values.length / 4;
  const points = new Float64Array(3 * count);
  const jacobians = new Float64Array(9 * count);
  for (let sample = 0; sample < count; sample++) {
    const inverse = 1 / values[4 * sample + 3];
    for (let c = 0; c < 3; c++) {
      const x = values[4 * sample + c] * inverse;
      points[3 * sample + c] = x;
      for (let axis = 0, at = 12 * sample; axis < 3; axis++, at += 4) {
        jacobians[9 * sample + 3 * axis + c] = (gradients[at + c] - x * gradients[at + 3]) * inverse;
      }
    }
  }
  return { points, jacobians };
}

export function evaluatePatch({ axes, points, weights }: Patch, grid: Grid): PatchSamples {
  if (weights) return project(evaluateNet(axes, homogeneousNet(points, weights), 4, grid));
  const { values, gradients } = evaluateNet(axes, points, 3, grid);
  return { points: values, jacobians: gradients };
}

export function evaluateScalar({ axes, coefficients }: ScalarSpline, grid: Grid): ScalarSamples {
  return evaluateNet(axes, coefficients, 1, grid);
}

/** The determinant of the Jacobian matrix of one sample. */
export function determinantAt(jacobians: Float64Array, sample: number): number {
  const m = jacobians;
  const at = 9 * sample;
  return (
    m[at] * (m[at + 4] * m[at + 8] - m[at + 5] * m[at + 7]) +
    m[at + 1] * (m[at + 5] * m[at + 6] - m[at + 3] * m[at + 8]) +
    m[at + 2] * (m[at + 3] * m[at + 7] - m[at + 4] * m[at + 6])
  );
}
