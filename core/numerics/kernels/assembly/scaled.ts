import { multiplyAdd } from "./lanes";

export function addScaled(bytes: usize, to: usize, factor: f64, from: usize): void {
  const both = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(to + at, multiplyAdd(both, v128.load(from + at), v128.load(to + at)));
  if (at < bytes) store<f64>(to + at, load<f64>(to + at) + factor * load<f64>(from + at));
}
