import { type Bernstein, derivative, halves, steepestAxis, sumOfProducts } from "../splines/bernstein.ts";
import { evaluatePatch } from "../splines/evaluate.ts";
import { mapTriple, type Patch, type Triple } from "../splines/model.ts";
import { netCounts, netStrides } from "../splines/net.ts";
import type { Box } from "./box.ts";
import { bezierForm, bezierPatch, type Element, elementsOf, parameterBox } from "./elements.ts";
import { cross, dot, scaled, type Vector, vectorAt } from "./vector.ts";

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

/** Calls `visit` with each edge along `axis` of a block of the control net. */
function forEdges(
  patch: Patch,
  start: Element,
  counts: Triple<number>,
  axis: number,
  visit: (x: number, y: number, z: number) => void,
): void {
  const { points } = patch;
  const strides = netStrides(netCounts(patch.axes));
  const [columns, rows, layers] = mapTriple(counts, (count, direction) => (direction === axis ? count - 1 : count));
  const step = 3 * strides[axis];
  for (let k = 0; k < layers; k++) {
    for (let j = 0; j < rows; j++) {
      let at = 3 * (start[0] + (start[1] + j) * strides[1] + (start[2] + k) * strides[2]);
      for (let i = 0; i < columns; i++, at += 3) {
        visit(
          points[at + step] - points[at],
          points[at + step + 1] - points[at + 1],
          points[at + step + 2] - points[at + 2],
        );
      }
    }
  }
}

/**
 * A quick proof for a block of a polynomial patch's net. Each derivative is a positive mix of the net's edges along its
 * axis. In the frame of the mean edges the Jacobian matrix is then a scaled I + E, with |E| bounded by how far the edges
 * lean, and it cannot be singular while that bound has a spectral radius under 1.
 */
function edgesProveSign(patch: Patch, start: Element, counts: Triple<number>, sign: number): boolean {
  const frame = mapTriple(counts, (_, axis) => {
    const sum: Vector = [0, 0, 0];
    forEdges(patch, start, counts, axis, (x, y, z) => {
      sum[0] += x;
      sum[1] += y;
      sum[2] += z;
    });
    return sum;
  });
  const dual = mapTriple(frame, (_, axis) => scaled(cross(frame[(axis + 1) % 3], frame[(axis + 2) % 3]), sign));
  const floor = 1e-12 * Math.abs(dot(frame[0], dual[0]));
  const [u, v, w] = mapTriple(counts, (_, axis) => {
    const [own, next, previous] = [dual[axis], dual[(axis + 1) % 3], dual[(axis + 2) % 3]];
    const lean = { next: 0, previous: 0 };
    forEdges(patch, start, counts, axis, (x, y, z) => {
      const forward = x * own[0] + y * own[1] + z * own[2];
      const inverse = forward > floor ? 1 / forward : Number.NaN;
      lean.next = Math.max(lean.next, inverse * Math.abs(x * next[0] + y * next[1] + z * next[2]));
      lean.previous = Math.max(lean.previous, inverse * Math.abs(x * previous[0] + y * previous[1] + z * previous[2]));
    });
    return lean;
  });
  const pairs = u.next * v.previous + v.next * w.previous + w.next * u.previous;
  return pairs + u.next * v.next * w.next + u.previous * v.previous * w.previous < 0.99;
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
  const polynomial = !patch.weights;
  if (polynomial && edgesProveSign(patch, [0, 0, 0], netCounts(patch.axes), sign)) return;
  const counts = mapTriple(patch.axes, ({ degree }) => degree + 1);
  for (const element of elementsOf(patch)) {
    if (polynomial && edgesProveSign(patch, element, counts, sign)) continue;
    const form = bezierForm(patch, element);
    if (polynomial && edgesProveSign(bezierPatch(form), [0, 0, 0], counts, sign)) continue;
    const cell: Cell = {
      box: { low: [0, 0, 0], high: [1, 1, 1] },
      polynomial: jacobianPolynomial(form, sign),
      depth: 0,
    };
    yield { box: parameterBox(patch, element), form, cell };
  }
}
