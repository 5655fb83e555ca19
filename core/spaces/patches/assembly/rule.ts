import { compositeGaussRule, gaussRule, legendreValues } from "../../../numerics/gauss.ts";
import type { PlanAxis } from "../plan/plan.ts";

/**
 * A run of elements that share their samples. Over several elements, the polynomial through the samples stands in for
 * the integrand and is integrated exactly. On a single element they are Gauss points, in each of `parts` equal parts.
 */
export interface Cell {
  elements: number;
  samples: number;
  parts?: number;
  /** In place of equal parts: their ends, from 0 to 1. */
  cuts?: number[];
}

/** How to integrate along one direction. The three methods differ in nothing else. */
export interface Rule {
  points: Float64Array;
  /** For each element, its first sample. */
  firstSample: Int32Array;
  /** For each element, by [sample][k]: what the sample adds to the integral against Bernstein polynomial k of degree 2p. */
  moments: Float64Array[];
}

export const gaussCells = (elements: number, samples: number, parts?: number): Cell[] =>
  Array<Cell>(elements).fill({ elements: 1, samples, parts });

function bernsteinValues(degree: number, t: number): Float64Array {
  const values = new Float64Array(degree + 1);
  values[0] = 1;
  for (let order = 1; order <= degree; order++) {
    for (let k = order; k > 0; k--) values[k] = (1 - t) * values[k] + t * values[k - 1];
    values[0] *= 1 - t;
  }
  return values;
}

/** The Lagrange polynomials through `count` Gauss points, as a function of t in [0, 1]. */
function lagrangeBasis(count: number): (t: number) => Float64Array {
  const { points, weights } = gaussRule(count);
  const atNodes = Array.from(points, (point) => legendreValues(count, point));
  return (t) => {
    const here = legendreValues(count, t);
    return weights.map((weight, node) => {
      let sum = 0;
      for (let order = 0; order < count; order++) sum += atNodes[node][order] * here[order];
      return weight * sum;
    });
  };
}

interface CellRule {
  points: Float64Array;
  moments: Float64Array[];
}

function quadratureCell(breaks: Float64Array, { samples, parts = 1, cuts: given }: Cell, degree: number): CellRule {
  const cuts = given ?? Array.from({ length: parts + 1 }, (_, part) => part / parts);
  const unit = compositeGaussRule(cuts, samples);
  const width = breaks[1] - breaks[0];
  const moments = new Float64Array(unit.points.length * (degree + 1));
  unit.points.forEach((t, sample) => {
    const weighted = bernsteinValues(degree, t).map((value) => value * width * unit.weights[sample]);
    moments.set(weighted, sample * (degree + 1));
  });
  return { points: unit.points.map((t) => breaks[0] + width * t), moments: [moments] };
}

function polynomialCell(breaks: Float64Array, { elements, samples }: Cell, degree: number): CellRule {
  const [start, length] = [breaks[0], breaks[elements] - breaks[0]];
  const exact = gaussRule(Math.ceil((degree + samples) / 2));
  const bernstein = Array.from(exact.points, (t) => bernsteinValues(degree, t));
  const lagrangeAt = lagrangeBasis(samples);
  const moments = Array.from({ length: elements }, (_, element) => {
    const width = breaks[element + 1] - breaks[element];
    const sums = new Float64Array(samples * (degree + 1));
    exact.points.forEach((t, point) => {
      const lagrange = lagrangeAt((breaks[element] + width * t - start) / length);
      for (let sample = 0; sample < samples; sample++) {
        const weight = width * exact.weights[point] * lagrange[sample];
        for (let k = 0; k <= degree; k++) sums[sample * (degree + 1) + k] += weight * bernstein[point][k];
      }
    });
    return sums;
  });
  return { points: gaussRule(samples).points.map((t) => start + length * t), moments };
}

export function buildRule(axis: PlanAxis, cells: Cell[]): Rule {
  const points: number[] = [];
  const firstSample = new Int32Array(axis.firstFunction.length);
  const moments: Float64Array[] = [];
  for (const cell of cells) {
    const build = cell.elements === 1 ? quadratureCell : polynomialCell;
    const part = build(axis.breaks.subarray(moments.length), cell, 2 * axis.degree);
    firstSample.fill(points.length, moments.length);
    points.push(...part.points);
    moments.push(...part.moments);
  }
  return { points: Float64Array.from(points), firstSample, moments };
}

/** Gauss points between every two of `cuts`, which ascend, in each element. */
export function cutCells(breaks: Float64Array, cuts: number[], samples: number): Cell[] {
  return Array.from(breaks.subarray(1), (end, element) => {
    const start = breaks[element];
    const inner = cuts.filter((cut) => cut > start && cut < end).map((cut) => (cut - start) / (end - start));
    return { elements: 1, samples, cuts: [0, ...inner, 1] };
  });
}
