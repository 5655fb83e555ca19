import { firstFunctionAt, sampleBasis } from "../../../geometry/splines/basis.ts";
import { binomials } from "../../../geometry/splines/bernstein.ts";
import { basisCount, breakpoints, grevillePoints, type KnotVector } from "../../../geometry/splines/knots.ts";
import { factorBanded } from "../../../numerics/linear/banded.ts";
import { solutionKnots } from "./mesh.ts";
import { type PlanAxis, Product } from "./plan.ts";

/**
 * Bézier extraction: the Bernstein coefficients of each function on one element. Coefficient k is the blossom at
 * k copies of the element's end and the rest at its start.
 */
function extract({ degree, knots }: KnotVector, first: number): number[][] {
  const span = first + degree;
  const functions = Array.from({ length: degree + 1 }, () => Array<number>(degree + 1));
  for (let coefficient = 0; coefficient <= degree; coefficient++) {
    const blossoms = [1];
    for (let order = 1; order <= degree; order++) {
      const t = order <= coefficient ? knots[span + 1] : knots[span];
      let carried = 0;
      for (let k = 0; k < order; k++) {
        const [start, end] = [knots[span + k + 1 - order], knots[span + k + 1]];
        const share = blossoms[k] / (end - start);
        blossoms[k] = carried + (end - t) * share;
        carried = (t - start) * share;
      }
      blossoms.push(carried);
    }
    for (let index = 0; index <= degree; index++) functions[index][coefficient] = blossoms[index];
  }
  return functions;
}

/** The derivative on an element of the given width, raised back to the same degree. */
function differentiate(coefficients: number[], width: number): number[] {
  const degree = coefficients.length - 1;
  return coefficients.map((value, k) => {
    const before = k > 0 ? k * (value - coefficients[k - 1]) : 0;
    const after = k < degree ? (degree - k) * (coefficients[k + 1] - value) : 0;
    return (before + after) / width;
  });
}

function productTables(axis: KnotVector, breaks: Float64Array, firstFunction: Int32Array): Float64Array {
  const order = axis.degree + 1;
  const [single, double] = [binomials(order), binomials(2 * order - 1)];
  const length = order * order * double.length;
  const products = new Float64Array(firstFunction.length * 4 * length);
  firstFunction.forEach((first, element) => {
    const values = extract(axis, first);
    const slopes = values.map((value) => differentiate(value, breaks[element + 1] - breaks[element]));
    const add = (product: number, firsts: number[][], seconds: number[][], sign = 1): void => {
      for (let pair = 0, at = (4 * element + product) * length; pair < order * order; pair++, at += double.length) {
        const a = firsts[Math.floor(pair / order)];
        const b = seconds[pair % order];
        for (let i = 0; i < order; i++) {
          for (let j = 0; j < order; j++)
            products[at + i + j] += (sign * single[i] * a[i] * single[j] * b[j]) / double[i + j];
        }
      }
    };
    add(Product.values, values, values);
    add(Product.slopes, slopes, slopes);
    add(Product.sum, slopes, values);
    add(Product.sum, values, slopes);
    add(Product.difference, slopes, values);
    add(Product.difference, values, slopes, -1);
  });
  return products;
}

/** A polynomial's integral is the mean of its Bernstein coefficients times the width. */
function elementMatrices(degree: number, breaks: Float64Array, products: Float64Array): Float64Array {
  const pairs = (degree + 1) ** 2;
  const terms = 2 * degree + 1;
  return Float64Array.from({ length: (breaks.length - 1) * 2 * pairs }, (_, index) => {
    const element = Math.floor(index / (2 * pairs));
    const product = index % (2 * pairs) < pairs ? Product.values : Product.slopes;
    const start = ((4 * element + product) * pairs + (index % pairs)) * terms;
    let sum = 0;
    for (let term = 0; term < terms; term++) sum += products[start + term];
    return (sum / terms) * (breaks[element + 1] - breaks[element]);
  });
}

function collocationFactors(axis: KnotVector, greville: Float64Array): Float64Array {
  const { degree } = axis;
  const { first, values, width } = sampleBasis(axis, greville);
  const band = new Float64Array(greville.length * (2 * degree + 1));
  for (let row = 0; row < greville.length; row++) {
    for (let k = 0; k < width; k++) {
      const offset = first[row] + k - row;
      if (Math.abs(offset) <= degree) band[row * (2 * degree + 1) + degree + offset] = values[row * width + k];
    }
  }
  return factorBanded(band, degree);
}

function overlaps(
  size: number,
  degree: number,
  firstFunction: Int32Array,
): Pick<PlanAxis, "support" | "neighbours" | "firstPair"> {
  const support = new Int32Array(2 * size);
  firstFunction.forEach((first, element) => {
    for (let index = first; index <= first + degree; index++) {
      if (support[2 * index + 1] === 0) support[2 * index] = element;
      support[2 * index + 1] = element + 1;
    }
  });
  const neighbours = support.map((element, at) =>
    at % 2 === 0 ? firstFunction[element] : firstFunction[element - 1] + degree + 1,
  );
  const firstPair = new Int32Array(size + 1);
  for (let index = 0; index < size; index++) {
    firstPair[index + 1] = firstPair[index] + neighbours[2 * index + 1] - neighbours[2 * index];
  }
  return { support, neighbours, firstPair };
}

export function buildAxis(geometry: KnotVector, degree: number, refine: number, added: number[] = []): PlanAxis {
  const axis = solutionKnots(geometry, degree, refine, added);
  const size = basisCount(axis);
  const breaks = breakpoints(axis);
  const firstFunction = Int32Array.from(breaks.subarray(0, -1), (start) => firstFunctionAt(axis, start));
  const products = productTables(axis, breaks, firstFunction);
  const greville = grevillePoints(axis);
  return {
    ...axis,
    size,
    breaks,
    geometryDegree: geometry.degree,
    elementsPerSpan: 2 ** refine,
    ...(added.length > 0 && { spans: Int32Array.from(breakpoints(geometry), (start) => breaks.indexOf(start)) }),
    firstFunction,
    ...overlaps(size, axis.degree, firstFunction),
    products,
    elementMatrices: elementMatrices(axis.degree, breaks, products),
    greville,
    collocation: collocationFactors(axis, greville),
  };
}
