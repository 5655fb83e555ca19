// AssemblyScript.
import { laneSum, multiplyAdd } from "../../core/numerics/kernels/assembly/lanes";

/** 24 multiply-adds a round, in twelve chains that never wait for memory or for each other. */
export function spin(rounds: i32, seed: f64): f64 {
  const step = f64x2.splat(seed);
  let a = f64x2.splat(0.01);
  let b = f64x2.splat(0.02);
  let c = f64x2.splat(0.03);
  let d = f64x2.splat(0.04);
  let e = f64x2.splat(0.05);
  let f = f64x2.splat(0.06);
  let g = f64x2.splat(0.07);
  let h = f64x2.splat(0.08);
  let i = f64x2.splat(0.09);
  let j = f64x2.splat(0.1);
  let k = f64x2.splat(0.11);
  let l = f64x2.splat(0.12);
  for (let round = 0; round < rounds; round++) {
    a = multiplyAdd(a, step, step);
    b = multiplyAdd(b, step, step);
    c = multiplyAdd(c, step, step);
    d = multiplyAdd(d, step, step);
    e = multiplyAdd(e, step, step);
    f = multiplyAdd(f, step, step);
    g = multiplyAdd(g, step, step);
    h = multiplyAdd(h, step, step);
    i = multiplyAdd(i, step, step);
    j = multiplyAdd(j, step, step);
    k = multiplyAdd(k, step, step);
    l = multiplyAdd(l, step, step);
  }
  const first = laneSum(a) + laneSum(b) + laneSum(c) + laneSum(d) + laneSum(e) + laneSum(f);
  return first + laneSum(g) + laneSum(h) + laneSum(i) + laneSum(j) + laneSum(k) + laneSum(l);
}
