import { mapTriple } from "../../base/triple.ts";
import { type Box, pointIn } from "../primitives/box.ts";
import { type Vector, vectorAt } from "../primitives/vector.ts";
import { type Bernstein, derivative, halves, steepestAxis, sumOfProducts } from "../splines/bernstein.ts";
import { evaluatePatch } from "../splines/evaluate.ts";
import type { Patch } from "../splines/model.ts";
import { netCounts, netStrides } from "../splines/net.ts";
import { edgesProveSign } from "./edge-proof.ts";
import { bezierForm, bezierPatch, elementsOf, parameterBox } from "./elements.ts";

/** A point of a patch. */
export interface Location {
  parameter: Vector;
  place: Vector;
}

export function locate(patch: Patch, parameter: Vector): Location {
  return {
    parameter,
    place: vectorAt(
      evaluatePatch(
        patch,
        mapTriple(parameter, (t) => [t]),
      ).points,
      0,
    ),
  };
}

/** A box of parameters, and over it a polynomial that is positive where the Jacobian has the wanted sign. */
export interface Cell {
  box: Box;
  polynomial: Bernstein;
  depth: number;
}

export function splitCell({ box, polynomial, depth }: Cell): Cell[] {
  const axis = steepestAxis(polynomial);
  const [lower, upper] = halves(polynomial, axis);
  const cut = (end: Vector): Vector => mapTriple(end, (t, c) => (c === axis ? (box.low[c] + box.high[c]) / 2 : t));
  return [
    { box: { low: box.low, high: cut(box.high) }, polynomial: lower, depth: depth + 1 },
    { box: { low: cut(box.low), high: box.high }, polynomial: upper, depth: depth + 1 },
  ];
}

/** At a corner the coefficient is the value itself. */
export function lowestCorner({ box, polynomial: { counts, values } }: Cell): { value: number; parameter: Vector } {
  const strides = netStrides(counts);
  const corners = Array.from({ length: 8 }, (_, bits) => {
    const ends = mapTriple(counts, (_count, axis) => (bits >> axis) & 1);
    const at = ends.reduce((sum, end, axis) => sum + end * (counts[axis] - 1) * strides[axis], 0);
    return { value: values[at], parameter: pointIn(box, ends) };
  });
  return corners.reduce((a, b) => (b.value < a.value ? b : a));
}

const minor = (a: Bernstein[], b: Bernstein[], i: number, j: number): Bernstein =>
  sumOfProducts([
    [1, a[i], b[j]],
    [-1, a[j], b[i]],
  ]);

/** `sign` times the Jacobian over an element's own unit cube, and times the fourth power of the weight if it has one. */
function jacobianPolynomial(form: Bernstein[], sign: number): Bernstein {
  const [du, dv, dw] = [0, 1, 2].map((axis) => form.map((channel) => derivative(channel, axis)));
  if (form.length === 3)
    return sumOfProducts([0, 1, 2].map((c) => [sign, du[c], minor(dv, dw, (c + 1) % 3, (c + 2) % 3)]));
  // Laplace's expansion of the determinant of the homogeneous point and its three derivatives.
  return sumOfProducts(
    [0, 1, 2].flatMap((c): [number, Bernstein, Bernstein][] => [
      [sign, minor(form, du, 3, c), minor(dv, dw, (c + 1) % 3, (c + 2) % 3)],
      [sign, minor(form, du, (c + 1) % 3, (c + 2) % 3), minor(dv, dw, 3, c)],
    ]),
  );
}

export interface DoubtfulElement {
  /** Among the patch's parameters. */
  box: Box;
  form: Bernstein[];
  /** Over the element's own unit cube. */
  cell: Cell;
}

/** The elements on which no quick proof shows that the Jacobian has the given sign. */
export function* doubtfulElements(patch: Patch, sign: number): Generator<DoubtfulElement> {
  if (edgesProveSign(patch, [0, 0, 0], netCounts(patch.axes), sign)) return;
  const counts = mapTriple(patch.axes, ({ degree }) => degree + 1);
  for (const element of elementsOf(patch)) {
    if (edgesProveSign(patch, element, counts, sign)) continue;
    const form = bezierForm(patch, element);
    if (edgesProveSign(bezierPatch(form), [0, 0, 0], counts, sign)) continue;
    const cell: Cell = {
      box: { low: [0, 0, 0], high: [1, 1, 1] },
      polynomial: jacobianPolynomial(form, sign),
      depth: 0,
    };
    yield { box: parameterBox(patch, element), form, cell };
  }
}
