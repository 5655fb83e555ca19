import { mapTriple, type Triple } from "../../base/triple.ts";
import { netStrides } from "./net.ts";

/** A polynomial on the unit cube in the Bernstein basis, u fastest. Its values lie between its coefficients. */
export interface Bernstein {
  /** The degree plus one, in each direction. */
  counts: Triple<number>;
  values: Float64Array;
}

function zero(counts: Triple<number>): Bernstein {
  return { counts, values: new Float64Array(counts[0] * counts[1] * counts[2]) };
}

/** Calls `visit` with the first index of each line of coefficients along an axis, and the step along it. */
export function forLines(
  { counts, values }: Bernstein,
  axis: number,
  visit: (start: number, stride: number) => void,
): void {
  const stride = netStrides(counts)[axis];
  for (let block = 0; block < values.length; block += stride * counts[axis]) {
    for (let start = block; start < block + stride; start++) visit(start, stride);
  }
}

export function derivative({ counts, values }: Bernstein, axis: number): Bernstein {
  const degree = counts[axis] - 1;
  const slope = zero(mapTriple(counts, (count, direction) => (direction === axis ? degree : count)));
  const stride = netStrides(counts)[axis];
  for (let block = 0, to = 0; block < values.length; block += stride * counts[axis]) {
    for (let at = block; at < block + stride * degree; at++)
      slope.values[to++] = degree * (values[at + stride] - values[at]);
  }
  return slope;
}

/** The two halves along an axis, each over a unit cube of its own, by de Casteljau's recurrence. */
export function halves(whole: Bernstein, axis: number): [Bernstein, Bernstein] {
  const { counts } = whole;
  const lower = zero(counts).values;
  const upper = whole.values.slice();
  forLines(whole, axis, (start, stride) => {
    for (let level = 0; level < counts[axis]; level++) {
      lower[start + level * stride] = upper[start];
      const end = start + (counts[axis] - 1 - level) * stride;
      for (let at = start; at < end; at += stride) upper[at] = (upper[at] + upper[at + stride]) / 2;
    }
  });
  return [
    { counts, values: lower },
    { counts, values: upper },
  ];
}

/** The axis along which the coefficients change most, where halving gains most. */
export function steepestAxis(polynomial: Bernstein): number {
  const { counts, values } = polynomial;
  const changes = mapTriple(counts, (count, axis) => {
    let most = 0;
    forLines(polynomial, axis, (start, stride) => {
      let change = 0;
      for (let at = start + stride; at < start + count * stride; at += stride)
        change += Math.abs(values[at] - values[at - stride]);
      most = Math.max(most, change);
    });
    return most;
  });
  return Math.max(0, changes.indexOf(Math.max(...changes)));
}

const binomialRows: number[][] = [[1]];

/** The row of Pascal's triangle that has `count` entries. */
export function binomials(count: number): number[] {
  while (binomialRows.length < count) {
    const last = binomialRows[binomialRows.length - 1];
    binomialRows.push([...last.map((value, index) => value + (last[index - 1] ?? 0)), 1]);
  }
  return binomialRows[count - 1];
}

/** Multiplies each coefficient by its binomials, or divides it. With them inside, a product is a convolution. */
function rescale({ counts, values }: Bernstein, divide: boolean): Float64Array {
  const [us, vs, ws] = mapTriple(counts, binomials);
  const result = new Float64Array(values.length);
  let at = 0;
  for (const w of ws) {
    for (const v of vs) {
      for (let i = 0; i < us.length; i++, at++)
        result[at] = divide ? values[at] / (us[i] * v * w) : values[at] * us[i] * v * w;
    }
  }
  return result;
}

/** Where the coefficients of a factor fall among those of a product. */
function offsetsIn(product: Bernstein, { counts, values }: Bernstein): Int32Array {
  const [, row, plane] = netStrides(product.counts);
  const offsets = new Int32Array(values.length);
  for (let k = 0, at = 0; k < counts[2]; k++) {
    for (let j = 0; j < counts[1]; j++) for (let i = 0; i < counts[0]; i++) offsets[at++] = i + j * row + k * plane;
  }
  return offsets;
}

/** Σ sign · first · second. All first factors have the same degrees, and so have all second ones. */
export function sumOfProducts(terms: [sign: number, first: Bernstein, second: Bernstein][]): Bernstein {
  const [, left, right] = terms[0];
  const sum = zero(mapTriple(left.counts, (count, axis) => count + right.counts[axis] - 1));
  const { values } = sum;
  const leftOffsets = offsetsIn(sum, left);
  const rightOffsets = offsetsIn(sum, right);
  for (const [sign, first, second] of terms) {
    const a = rescale(first, false);
    const b = rescale(second, false);
    for (let i = 0; i < a.length; i++) {
      const factor = sign * a[i];
      const start = leftOffsets[i];
      for (let j = 0; j < b.length; j++) values[start + rightOffsets[j]] += factor * b[j];
    }
  }
  return { counts: sum.counts, values: rescale(sum, true) };
}

export function rangeOf(values: Float64Array): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < values.length; at++) {
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return [low, high];
}
