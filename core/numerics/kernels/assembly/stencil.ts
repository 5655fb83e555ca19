import { multiplyAdd } from "./lanes";

/**
 * Couples two lines through `band` diagonals, in both directions, reading each entry once. The transposed products
 * land 0 to 5 places further along the line; they wait in registers, so that no two stores overlap.
 */
function coupleLines(band: i32, bytes: usize, entries: usize, x: usize, y: usize, xOther: usize, yOther: usize): void {
  let evenNext = f64x2.splat(0);
  let evenLater = evenNext;
  let oddNext = evenNext;
  let oddLater = evenNext;
  let oddBefore = evenNext;
  let entry = entries;
  for (let at: usize = 0; at < bytes; at += 16) {
    const own = v128.load(x + at);
    const other = xOther + at;
    const h0 = v128.load(entry);
    const h1 = v128.load(entry, 16);
    let sum = multiplyAdd(h1, v128.load(other, 8), f64x2.mul(h0, v128.load(other)));
    const even = multiplyAdd(h0, own, evenNext);
    const odd = multiplyAdd(h1, own, oddNext);
    if (band > 2) {
      const h2 = v128.load(entry, 32);
      sum = multiplyAdd(h2, v128.load(other, 16), sum);
      evenNext = band > 4 ? multiplyAdd(h2, own, evenLater) : f64x2.mul(h2, own);
    }
    if (band > 3) {
      const h3 = v128.load(entry, 48);
      sum = multiplyAdd(h3, v128.load(other, 24), sum);
      oddNext = band > 5 ? multiplyAdd(h3, own, oddLater) : f64x2.mul(h3, own);
    }
    if (band > 4) {
      const h4 = v128.load(entry, 64);
      sum = multiplyAdd(h4, v128.load(other, 32), sum);
      evenLater = f64x2.mul(h4, own);
    }
    if (band > 5) {
      const h5 = v128.load(entry, 80);
      sum = multiplyAdd(h5, v128.load(other, 40), sum);
      oddLater = f64x2.mul(h5, own);
    }
    v128.store(y + at, f64x2.add(v128.load(y + at), sum));
    const transposed = f64x2.add(even, f64x2.shuffle(oddBefore, odd, 1, 2));
    v128.store(yOther + at, f64x2.add(v128.load(yOther + at), transposed));
    oddBefore = odd;
    entry += <usize>band * 16;
  }
}

function coupleWideLines(
  band: usize,
  bytes: usize,
  entries: usize,
  x: usize,
  y: usize,
  xOther: usize,
  yOther: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 8) {
    const row = entries + (at & ~15) * band + (at & 8);
    const own = load<f64>(x + at);
    let sum: f64 = 0;
    for (let step: usize = 0; step < band * 8 && at + step < bytes; step += 8) {
      const entry = load<f64>(row + 2 * step);
      sum += entry * load<f64>(xOther + at + step);
      store<f64>(yOther + at + step, load<f64>(yOther + at + step) + entry * own);
    }
    store<f64>(y + at, load<f64>(y + at) + sum);
  }
}

export function couplePlanes(
  band: usize,
  lineLength: usize,
  lines: usize,
  neighbours: usize,
  entries: usize,
  xPlane: usize,
  yPlane: usize,
  xOtherPlane: usize,
  yOtherPlane: usize,
): void {
  const bytes = lineLength << 3;
  let entry = entries;
  for (let line: usize = 0; line < lines; line++) {
    const x = xPlane + line * bytes;
    const y = yPlane + line * bytes;
    const end = <usize>load<i32>(neighbours + 8 * line, 4) * bytes;
    for (let at = <usize>load<i32>(neighbours + 8 * line) * bytes; at < end; at += bytes) {
      const xOther = xOtherPlane + at;
      const yOther = yOtherPlane + at;
      if (band === 4) inline.always(coupleLines(4, bytes, entry, x, y, xOther, yOther));
      else if (band === 3) inline.always(coupleLines(3, bytes, entry, x, y, xOther, yOther));
      else if (band === 5) inline.always(coupleLines(5, bytes, entry, x, y, xOther, yOther));
      else if (band === 6) inline.always(coupleLines(6, bytes, entry, x, y, xOther, yOther));
      else if (band === 2) inline.always(coupleLines(2, bytes, entry, x, y, xOther, yOther));
      else coupleWideLines(band, bytes, entry, x, y, xOther, yOther);
      entry += band * bytes;
    }
  }
}
