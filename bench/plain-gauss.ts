import type { Field } from "../core/base/field.ts";
import { mapTriple, type Triple } from "../core/base/triple.ts";
import { type BasisSamples, sampleBasis } from "../core/geometry/splines/basis.ts";
import { determinantAt, evaluatePatch } from "../core/geometry/splines/evaluate.ts";
import { basisCount, breakpoints, type KnotVector } from "../core/geometry/splines/knots.ts";
import type { Patch } from "../core/geometry/splines/model.ts";
import { compositeGaussRule } from "../core/numerics/gauss.ts";

/** One patch's system. Row i holds its coupling to the (2p+1)³ functions around it, u fastest. */
export interface PlainSystem {
  sizes: Triple<number>;
  widths: Triple<number>;
  matrix: Float64Array;
  load: Float64Array;
}

export interface PlainProblem {
  conductivity: Field;
  source: Field;
  /** Gauss points along each direction of an element. By default the degree plus one. */
  points?: number;
}

interface ElementRule {
  points: Float64Array;
  weights: Float64Array;
  basis: BasisSamples;
}

function elementRules(axis: KnotVector, count = axis.degree + 1): ElementRule[] {
  const breaks = breakpoints(axis);
  return Array.from(breaks.subarray(1), (end, element) => {
    const rule = compositeGaussRule([breaks[element], end], count);
    return { ...rule, basis: sampleBasis(axis, rule.points) };
  });
}

function valuesOf(field: Field, positions: Float64Array): Float64Array {
  const values = new Float64Array(positions.length / 3);
  const [x, y, z] = [0, 1, 2].map((axis) => values.map((_, point) => positions[3 * point + axis]));
  field.evaluate({ x, y, z }, values);
  return values;
}

/** The gradients in space of u, v and w, one after another. */
function invertJacobian(jacobians: Float64Array, point: number, determinant: number, inverse: Float64Array): void {
  for (let row = 0; row < 3; row++) {
    const a = 9 * point + 3 * ((row + 1) % 3);
    const b = 9 * point + 3 * ((row + 2) % 3);
    for (let axis = 0; axis < 3; axis++) {
      const i = (axis + 1) % 3;
      const j = (axis + 2) % 3;
      inverse[3 * row + axis] =
        (jacobians[a + i] * jacobians[b + j] - jacobians[a + j] * jacobians[b + i]) / determinant;
    }
  }
}

/** The lower triangle of the element's matrix, and its load. */
function integrateElement(
  patch: Patch,
  rules: Triple<ElementRule>,
  problem: PlainProblem,
  matrix: Float64Array,
  load: Float64Array,
): void {
  const { points, jacobians } = evaluatePatch(
    patch,
    mapTriple(rules, (rule) => rule.points),
  );
  const [conductivity, source] = [valuesOf(problem.conductivity, points), valuesOf(problem.source, points)];
  const [u, v, w] = rules.map((rule) => rule.basis);
  const count = load.length;
  const [inverse, gradients] = [new Float64Array(9), new Float64Array(3 * count)];
  for (let point = 0; point < source.length; point++) {
    const a = point % u.first.length;
    const b = Math.floor(point / u.first.length) % v.first.length;
    const c = Math.floor(point / (u.first.length * v.first.length));
    const determinant = determinantAt(jacobians, point);
    const volume = Math.abs(determinant) * rules[0].weights[a] * rules[1].weights[b] * rules[2].weights[c];
    invertJacobian(jacobians, point, determinant, inverse);
    for (let k = c * w.width, row = 0; k < (c + 1) * w.width; k++) {
      for (let j = b * v.width; j < (b + 1) * v.width; j++) {
        for (let i = a * u.width; i < (a + 1) * u.width; i++, row++) {
          const du = u.slopes[i] * v.values[j] * w.values[k];
          const dv = u.values[i] * v.slopes[j] * w.values[k];
          const dw = u.values[i] * v.values[j] * w.slopes[k];
          for (let x = 0; x < 3; x++)
            gradients[3 * row + x] = du * inverse[x] + dv * inverse[3 + x] + dw * inverse[6 + x];
          load[row] += volume * source[point] * u.values[i] * v.values[j] * w.values[k];
        }
      }
    }
    addOuterProducts(matrix, gradients, volume * conductivity[point]);
  }
}

function addOuterProducts(matrix: Float64Array, gradients: Float64Array, factor: number): void {
  const count = gradients.length / 3;
  for (let row = 0; row < count; row++) {
    const x = factor * gradients[3 * row];
    const y = factor * gradients[3 * row + 1];
    const z = factor * gradients[3 * row + 2];
    for (let column = 0, at = 0; column <= row; column++, at += 3) {
      matrix[row * count + column] += x * gradients[at] + y * gradients[at + 1] + z * gradients[at + 2];
    }
  }
}

/** The textbook assembly, element by element and point by point: the benchmark's baseline and the tests' oracle. */
export function assemblePlainly(patch: Patch, axes: Triple<KnotVector>, problem: PlainProblem): PlainSystem {
  const sizes = mapTriple(axes, basisCount);
  const widths = mapTriple(axes, ({ degree }) => 2 * degree + 1);
  const [rows, width] = [sizes, widths].map(([u, v, w]) => u * v * w);
  const system = { sizes, widths, matrix: new Float64Array(rows * width), load: new Float64Array(rows) };
  const offsets: number[] = [];
  const steps: number[] = [];
  for (let k = 0; k <= axes[2].degree; k++) {
    for (let j = 0; j <= axes[1].degree; j++) {
      for (let i = 0; i <= axes[0].degree; i++) {
        offsets.push(i + sizes[0] * (j + sizes[1] * k));
        steps.push(i + widths[0] * (j + widths[1] * k));
      }
    }
  }
  const count = offsets.length;
  const [matrix, load] = [new Float64Array(count * count), new Float64Array(count)];
  const [rulesU, rulesV, rulesW] = axes.map((axis) => elementRules(axis, problem.points));
  for (const rules of rulesW.flatMap((w) => rulesV.flatMap((v) => rulesU.map((u): Triple<ElementRule> => [u, v, w])))) {
    integrateElement(patch, rules, problem, matrix.fill(0), load.fill(0));
    const [u, v, w] = rules.map(({ basis }) => basis.first[0]);
    const corner = u + sizes[0] * (v + sizes[1] * w);
    for (let row = 0; row < count; row++) {
      system.load[corner + offsets[row]] += load[row];
      const start = (corner + offsets[row]) * width + (width - 1) / 2 - steps[row];
      for (let column = 0; column < count; column++) {
        system.matrix[start + steps[column]] += matrix[Math.max(row, column) * count + Math.min(row, column)];
      }
    }
  }
  return system;
}
