import { mapTriple, type Triple } from "../../../base/triple.ts";
import { gaussRule } from "../../../numerics/gauss.ts";
import type { BandedSquare } from "../../../numerics/linear/eigen.ts";
import type { Integrand } from "../assembly/integrands.ts";
import type { PlanAxis } from "../plan/plan.ts";

/**
 * One direction of a patch's separable stand-in. The coefficient of ∂u∂u is taken as stiffness(u) mass(v) mass(w), and
 * so on, with one value an element; the mixed coefficients are dropped.
 */
export interface AxisWeights {
  mass: number[];
  stiffness: number[];
  /** Added to the stiffness of the first and the last function, for a film. */
  ends: [number, number];
  /** The multiple of the mass that is added to the stiffness: a third of the equation's own mass term. */
  shift: number;
}

/** Where the lines along one direction cross the other two. */
const CROSSINGS = gaussRule(4).points;

/** For each element along `direction`, the mean logarithm of each diagonal coefficient. */
function meanLogarithms(tensor: Integrand, { breaks }: PlanAxis, direction: number): Triple<number[]> {
  const middles = breaks.subarray(1).map((end, element) => (breaks[element] + end) / 2);
  const samples = tensor.sample(mapTriple([0, 1, 2], (axis) => (axis === direction ? middles : CROSSINGS)));
  const count = samples.length / 6;
  const inner = CROSSINGS.length ** direction;
  return mapTriple([0, 1, 2], (component) => {
    const sums = Array<number>(middles.length).fill(0);
    const terms = Array<number>(middles.length).fill(0);
    for (let sample = 0; sample < count; sample++) {
      const value = samples[component * count + sample];
      if (!(value > 0)) continue;
      const element = Math.floor(sample / inner) % middles.length;
      sums[element] += Math.log(value);
      terms[element]++;
    }
    return sums.map((sum, element) => sum / Math.max(1, terms[element]));
  });
}

const integral = ({ breaks }: PlanAxis, values: number[]): number =>
  values.reduce((sum, value, element) => sum + value * (breaks[element + 1] - breaks[element]), 0);

/** Fits the logarithms of the coefficients by least squares. `conductances` are ∫ h dA on the patch's six sides. */
export function fitSurrogate(
  tensor: Integrand,
  axes: Triple<PlanAxis>,
  conductances: number[],
  mass = 0,
): Triple<AxisWeights> {
  const fits = mapTriple(axes, (axis, direction) => {
    const logarithms = meanLogarithms(tensor, axis, direction);
    const across = logarithms[(direction + 1) % 3].map(
      (value, at) => (value + logarithms[(direction + 2) % 3][at]) / 2,
    );
    const mean = integral(axis, across);
    return { mass: across.map((value) => Math.exp(value - mean)), stiffness: logarithms[direction].map(Math.exp) };
  });
  const lengths = mapTriple(axes, (axis, direction) => integral(axis, fits[direction].mass));
  return mapTriple(fits, (fit, direction) => {
    const area = lengths[(direction + 1) % 3] * lengths[(direction + 2) % 3];
    return {
      ...fit,
      shift: mass / (3 * area * lengths[direction]),
      ends: [conductances[2 * direction] / area, conductances[2 * direction + 1] / area],
    };
  });
}

export interface AxisMatrices {
  mass: BandedSquare;
  stiffness: BandedSquare;
}

export function axisMatrices(
  { size, degree, firstFunction, elementMatrices }: PlanAxis,
  weights: AxisWeights,
): AxisMatrices {
  const order = degree + 1;
  const [mass, stiffness] = [weights.mass, weights.stiffness].map((factors, which) => {
    const entries = new Float64Array(size * size);
    firstFunction.forEach((first, element) => {
      let at = (2 * element + which) * order * order;
      for (let row = first; row < first + order; row++) {
        for (let column = first; column < first + order; column++) {
          entries[row * size + column] += factors[element] * elementMatrices[at++];
        }
      }
    });
    return { size, halfWidth: degree, entries };
  });
  for (let at = 0; weights.shift > 0 && at < size * size; at++)
    stiffness.entries[at] += weights.shift * mass.entries[at];
  stiffness.entries[0] += weights.ends[0];
  stiffness.entries[size * size - 1] += weights.ends[1];
  return { mass, stiffness };
}

/** Mass and stiffness between two functions of one direction. */
type Coupling = [number, number];

/** The diagonals of `axisMatrices`. */
export function axisDiagonal(axis: PlanAxis, weights: AxisWeights): Coupling[] {
  const { mass, stiffness } = axisMatrices(axis, weights);
  return Array.from({ length: axis.size }, (_, at) => [
    mass.entries[at * (axis.size + 1)],
    stiffness.entries[at * (axis.size + 1)],
  ]);
}

/** The surrogate between two functions that are products over the three directions. */
export const surrogateEntry = (u: Coupling, v: Coupling, w: Coupling): number =>
  u[1] * v[0] * w[0] + u[0] * v[1] * w[0] + u[0] * v[0] * w[1];
