import { multiply } from "./multiply";

function spanOf(a: usize, b: usize, c: usize, d: usize): f64 {
  return max(abs(load<f64>(b) - load<f64>(a)), abs(load<f64>(d) - load<f64>(c)));
}

/** How many points a quadrilateral needs along its sides a b and c d. Short sides see little of a high degree. */
function orderAlong(a: usize, b: usize, c: usize, d: usize, most: i32): i32 {
  const x = spanOf(a, b, c, d);
  const y = spanOf(a + 8, b + 8, c + 8, d + 8);
  const z = spanOf(a + 16, b + 16, c + 16, d + 16);
  const span = x + y + z;
  if (most < 8) return span < 0.08 ? 1 : min(most, span < 0.5 ? 2 : span < 1.5 ? 3 : 4);
  const exact = 1 + (x > 1e-6 ? 3 : 0) + (y > 1e-6 ? 2 : 0) + (z > 1e-6 ? 2 : 0);
  const enough =
    span < 0.01 ? 2 : span < 0.08 ? 3 : span < 0.3 ? 4 : span < 0.75 ? 5 : span < 1.4 ? 6 : span < 2.2 ? 7 : 8;
  return min(exact, enough);
}

function quadPoints(a: usize, b: usize, c: usize, d: usize, size: usize, most: i32, rules: usize, out: usize): usize {
  const along = orderAlong(a, b, d, c, most);
  const across = orderAlong(a, d, b, c, most);
  const scaleX = load<f64>(size, 8) * load<f64>(size, 16);
  const scaleY = load<f64>(size) * load<f64>(size, 16);
  const scaleZ = load<f64>(size) * load<f64>(size, 8);
  const ux = load<f64>(b) - load<f64>(a);
  const uy = load<f64>(b, 8) - load<f64>(a, 8);
  const uz = load<f64>(b, 16) - load<f64>(a, 16);
  const vx = load<f64>(d) - load<f64>(a);
  const vy = load<f64>(d, 8) - load<f64>(a, 8);
  const vz = load<f64>(d, 16) - load<f64>(a, 16);
  const wx = load<f64>(c) - load<f64>(d) - ux;
  const wy = load<f64>(c, 8) - load<f64>(d, 8) - uy;
  const wz = load<f64>(c, 16) - load<f64>(d, 16) - uz;
  // The polygon is flat, so its diagonals give the normal, and the Jacobian is linear.
  const mx = (uy + wy / 2) * (vz + wz / 2) - (uz + wz / 2) * (vy + wy / 2);
  const my = (uz + wz / 2) * (vx + wx / 2) - (ux + wx / 2) * (vz + wz / 2);
  const mz = (ux + wx / 2) * (vy + wy / 2) - (uy + wy / 2) * (vx + wx / 2);
  const square = mx * mx + my * my + mz * mz;
  if (square < 1e-40) return out;
  const byS = (mx * (uy * wz - uz * wy) + my * (uz * wx - ux * wz) + mz * (ux * wy - uy * wx)) / square;
  const byT = (mx * (wy * vz - wz * vy) + my * (wz * vx - wx * vz) + mz * (wx * vy - wy * vx)) / square;
  const area = sqrt(mx * mx * scaleX * scaleX + my * my * scaleY * scaleY + mz * mz * scaleZ * scaleZ);
  const nx = (mx * scaleX) / area;
  const ny = (my * scaleY) / area;
  const nz = (mz * scaleZ) / area;
  let next = out;
  for (let i = 0; i < along; i++) {
    const first = rules + <usize>(128 * (along - 1) + 8 * i);
    const s = load<f64>(first);
    for (let j = 0; j < across; j++) {
      const second = rules + <usize>(128 * (across - 1) + 8 * j);
      const t = load<f64>(second);
      const weight = load<f64>(first, 64) * load<f64>(second, 64) * (1 + byS * (s - 0.5) + byT * (t - 0.5));
      store<f64>(next, load<f64>(a) + s * ux + t * (vx + s * wx));
      store<f64>(next, load<f64>(a, 8) + s * uy + t * (vy + s * wy), 8);
      store<f64>(next, load<f64>(a, 16) + s * uz + t * (vz + s * wz), 16);
      store<f64>(next, weight * area, 24);
      store<f64>(next, nx, 32);
      store<f64>(next, ny, 40);
      store<f64>(next, nz, 48);
      store<f64>(next, weight * mx, 56);
      next += 64;
    }
  }
  return next;
}

export function polygonPoints(
  count: usize,
  starts: usize,
  xyz: usize,
  size: usize,
  most: i32,
  rules: usize,
  out: usize,
): usize {
  let next = out;
  for (let polygon: usize = 0; polygon < count; polygon++) {
    const first = xyz + 8 * load<u32>(starts + 4 * polygon);
    const last = xyz + 8 * load<u32>(starts + 4 * polygon, 4) - 24;
    for (let at = first + 24; at < last; at += 48)
      next = quadPoints(first, at, at + 24, min(at + 48, last), size, most, rules, next);
  }
  return (next - out) >> 6;
}

const BATCH: usize = 32;

function storePowers(at: usize, factor: f64, base: f64): void {
  const square = base * base;
  store<f64>(at, factor);
  store<f64>(at, factor * base, 8);
  store<f64>(at, factor * square, 16);
  store<f64>(at, factor * square * base, 24);
  store<f64>(at, factor * square * square, 32);
}

export function pointMoments(count: usize, points: usize, factors: usize, volume: bool, work: usize, out: usize): void {
  let held: usize = 0;
  for (let index: usize = 0; index < count; index++) {
    const point = points + 64 * index;
    const weight = volume
      ? load<f64>(point, 56)
      : load<f64>(point, 24) * (factors ? load<f64>(factors + 8 * index) : 1);
    if (weight === 0) continue;
    const row = work + 240 * held;
    const x = 2 * load<f64>(point) - 1;
    const y = 2 * load<f64>(point, 8) - 1;
    const z = 2 * load<f64>(point, 16) - 1;
    if (volume) {
      const square = x * x;
      store<f64>(row, weight * 0.5 * (x + 1));
      store<f64>(row, weight * 0.25 * (square - 1), 8);
      store<f64>(row, weight * (1.0 / 6) * (square * x + 1), 16);
      store<f64>(row, weight * 0.125 * (square * square - 1), 24);
      store<f64>(row, weight * 0.1 * (square * square * x + 1), 32);
    } else inline.always(storePowers(row, weight, x));
    let power: f64 = 1;
    for (let at = row + 40; at < row + 240; at += 40) {
      inline.always(storePowers(at, power, z));
      power *= y;
    }
    if (++held < BATCH) continue;
    multiply(5, 25, held, work, 1, 30, work + 40, 30, out, 25, true);
    held = 0;
  }
  if (held > 0) multiply(5, 25, held, work, 1, 30, work + 40, 30, out, 25, true);
}

export function evaluatePowers(count: usize, points: usize, powers: usize, size: usize, out: usize): void {
  const perX = 1 / load<f64>(size);
  const perY = 1 / load<f64>(size, 8);
  const perZ = 1 / load<f64>(size, 16);
  for (let index: usize = 0; index < count; index++) {
    const point = points + 64 * index;
    const x = f64x2.splat(load<f64>(point));
    const y = f64x2.splat(load<f64>(point, 8));
    const z = load<f64>(point, 16);
    // By Horner's rule. The two lanes hold a value and its slope along z.
    const linear = f64x2(z, 1);
    const square = f64x2(z * z, 2 * z);
    let total = f64x2.splat(0);
    let alongX = total;
    let alongY = total;
    for (let a = 2; a >= 0; a--) {
      let plane = f64x2.splat(0);
      let slope = plane;
      for (let b = 2; b >= 0; b--) {
        const at = powers + <usize>(72 * a + 24 * b);
        const higher = f64x2.add(
          f64x2.mul(v128.load64_splat(at, 8), linear),
          f64x2.mul(v128.load64_splat(at, 16), square),
        );
        slope = f64x2.add(f64x2.mul(slope, y), plane);
        plane = f64x2.add(f64x2.mul(plane, y), f64x2.add(v128.load64_zero(at), higher));
      }
      alongX = f64x2.add(f64x2.mul(alongX, x), total);
      alongY = f64x2.add(f64x2.mul(alongY, x), slope);
      total = f64x2.add(f64x2.mul(total, x), plane);
    }
    const to = out + 32 * index;
    store<f64>(to, f64x2.extract_lane(total, 0));
    store<f64>(to, f64x2.extract_lane(alongX, 0) * perX, 8);
    store<f64>(to, f64x2.extract_lane(alongY, 0) * perY, 16);
    store<f64>(to, f64x2.extract_lane(total, 1) * perZ, 24);
  }
}
