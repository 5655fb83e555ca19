import { laneSum, multiplyAdd } from "./lanes";

export function dot(count: usize, a: usize, b: usize): f64 {
  const bytes = count << 3;
  let first = f64x2.splat(0);
  let second = first;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    first = multiplyAdd(v128.load(a + at), v128.load(b + at), first);
    second = multiplyAdd(v128.load(a + at, 16), v128.load(b + at, 16), second);
  }
  let sum = laneSum(f64x2.add(first, second));
  for (; at < bytes; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}

export function combine(count: usize, out: usize, a: usize, factor: f64, b: usize): void {
  const bytes = count << 3;
  const lanes = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, multiplyAdd(lanes, v128.load(b + at), v128.load(a + at)));
  if (at < bytes) store<f64>(out + at, load<f64>(a + at) + factor * load<f64>(b + at));
}

export function scale(count: usize, out: usize, a: usize, b: usize): void {
  const bytes = count << 3;
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  if (at < bytes) store<f64>(out + at, load<f64>(a + at) * load<f64>(b + at));
}

export function clear(count: usize, out: usize): void {
  memory.fill(out, 0, count << 3);
}

export function mirror(rows: usize, length: usize, even: usize, odd: usize, targets: usize, out: usize): void {
  const bytes = length << 3;
  for (let row: usize = 0; row < rows; row++) {
    const a = even + row * bytes;
    const b = odd + row * bytes;
    const sums = out + <usize>load<i32>(targets + 8 * row) * bytes;
    const differences = out + <usize>load<i32>(targets + 8 * row, 4) * bytes;
    for (let at: usize = 0; at < bytes; at += 16) {
      const first = v128.load(a + at);
      const second = v128.load(b + at);
      v128.store(differences + at, f64x2.sub(first, second));
      v128.store(sums + at, f64x2.add(first, second));
    }
  }
}
