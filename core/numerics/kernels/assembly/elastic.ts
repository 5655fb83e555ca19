import { multiplyAdd } from "./lanes";
import { inner, minor, put } from "./metric";

/** J times the derivative of a parameter along a coordinate. */
function cofactor(tangents: usize, bytes: usize, parameter: usize, axis: usize): v128 {
  const a = tangents + 3 * bytes * ((parameter + 1) % 3);
  const b = tangents + 3 * bytes * ((parameter + 2) % 3);
  const first = bytes * ((axis + 1) % 3);
  const second = bytes * ((axis + 2) % 3);
  return minor(v128.load(a + first), v128.load(b + second), v128.load(a + second), v128.load(b + first));
}

function crossed(a: v128, b: v128, c: v128, d: v128): v128 {
  return multiplyAdd(a, b, f64x2.mul(c, d));
}

export function elasticTensor(
  count: usize,
  tangents: usize,
  lambdas: usize,
  mus: usize,
  i: usize,
  j: usize,
  skew: bool,
  out: usize,
): void {
  const bytes = count << 3;
  const second = i === j ? (i + 1) % 3 : j;
  const third = 3 - i - second;
  for (let at: usize = 0; at < bytes; at += 16) {
    const single = at + 8 === bytes;
    const from = tangents + at;
    const to = out + at;
    const pu = inline.always(cofactor(from, bytes, 0, i));
    const pv = inline.always(cofactor(from, bytes, 1, i));
    const pw = inline.always(cofactor(from, bytes, 2, i));
    const qu = inline.always(cofactor(from, bytes, 0, second));
    const qv = inline.always(cofactor(from, bytes, 1, second));
    const qw = inline.always(cofactor(from, bytes, 2, second));
    const own = from + i * bytes;
    const volume = f64x2.abs(inner(pu, pv, pw, v128.load(own), v128.load(own + 3 * bytes), v128.load(own + 6 * bytes)));
    const inverse = v128.and(f64x2.div(f64x2.splat(1), volume), f64x2.gt(volume, f64x2.splat(0)));
    const lambda = f64x2.mul(inverse, v128.load(lambdas + at));
    const mu = f64x2.mul(inverse, v128.load(mus + at));
    if (skew) {
      const half = f64x2.mul(f64x2.splat(0.5), f64x2.sub(lambda, mu));
      put(to, f64x2.mul(half, minor(pu, qv, qu, pv)), single);
      put(to + bytes, f64x2.mul(half, minor(pu, qw, qu, pw)), single);
      put(to + 2 * bytes, f64x2.mul(half, minor(pv, qw, qv, pw)), single);
    } else if (i !== j) {
      const half = f64x2.mul(f64x2.splat(0.5), f64x2.add(lambda, mu));
      put(to, f64x2.mul(half, crossed(pu, qu, qu, pu)), single);
      put(to + bytes, f64x2.mul(half, crossed(pv, qv, qv, pv)), single);
      put(to + 2 * bytes, f64x2.mul(half, crossed(pw, qw, qw, pw)), single);
      put(to + 3 * bytes, f64x2.mul(half, crossed(pu, qv, qu, pv)), single);
      put(to + 4 * bytes, f64x2.mul(half, crossed(pu, qw, qu, pw)), single);
      put(to + 5 * bytes, f64x2.mul(half, crossed(pv, qw, qv, pw)), single);
    } else {
      const ru = inline.always(cofactor(from, bytes, 0, third));
      const rv = inline.always(cofactor(from, bytes, 1, third));
      const rw = inline.always(cofactor(from, bytes, 2, third));
      const along = multiplyAdd(f64x2.splat(2), mu, lambda);
      put(to, crossed(along, f64x2.mul(pu, pu), mu, crossed(qu, qu, ru, ru)), single);
      put(to + bytes, crossed(along, f64x2.mul(pv, pv), mu, crossed(qv, qv, rv, rv)), single);
      put(to + 2 * bytes, crossed(along, f64x2.mul(pw, pw), mu, crossed(qw, qw, rw, rw)), single);
      put(to + 3 * bytes, crossed(along, f64x2.mul(pu, pv), mu, crossed(qu, qv, ru, rv)), single);
      put(to + 4 * bytes, crossed(along, f64x2.mul(pu, pw), mu, crossed(qu, qw, ru, rw)), single);
      put(to + 5 * bytes, crossed(along, f64x2.mul(pv, pw), mu, crossed(qv, qw, rv, rw)), single);
    }
  }
}
