import { multiplyAdd } from "./lanes";

export function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d));
}

export function inner(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return multiplyAdd(az, bz, multiplyAdd(ay, by, f64x2.mul(ax, bx)));
}

/** The last sample of an odd count is stored alone, since the next array starts right behind it. */
export function put(address: usize, value: v128, single: bool): void {
  if (single) store<f64>(address, f64x2.extract_lane(value, 0));
  else v128.store(address, value);
}

export function metric(count: usize, tangents: usize, volumes: usize, tensor: usize, scale: f64): void {
  const bytes = count << 3;
  for (let at: usize = 0; at < bytes; at += 16) {
    const single = at + 8 === bytes;
    const from = tangents + at;
    const ux = v128.load(from);
    const uy = v128.load(from + bytes);
    const uz = v128.load(from + 2 * bytes);
    const vx = v128.load(from + 3 * bytes);
    const vy = v128.load(from + 4 * bytes);
    const vz = v128.load(from + 5 * bytes);
    const wx = v128.load(from + 6 * bytes);
    const wy = v128.load(from + 7 * bytes);
    const wz = v128.load(from + 8 * bytes);
    const ax = minor(vy, wz, vz, wy);
    const ay = minor(vz, wx, vx, wz);
    const az = minor(vx, wy, vy, wx);
    const volume = f64x2.abs(inner(ux, uy, uz, ax, ay, az));
    put(volumes + at, volume, single);
    if (tensor === 0) continue;
    const bx = minor(wy, uz, wz, uy);
    const by = minor(wz, ux, wx, uz);
    const bz = minor(wx, uy, wy, ux);
    const cx = minor(uy, vz, uz, vy);
    const cy = minor(uz, vx, ux, vz);
    const cz = minor(ux, vy, uy, vx);
    // A sample that falls exactly on a zero of the Jacobian has no volume, and counts for nothing.
    const factor = v128.and(f64x2.div(f64x2.splat(scale), volume), f64x2.gt(volume, f64x2.splat(0)));
    const to = tensor + at;
    put(to, f64x2.mul(factor, inner(ax, ay, az, ax, ay, az)), single);
    put(to + bytes, f64x2.mul(factor, inner(bx, by, bz, bx, by, bz)), single);
    put(to + 2 * bytes, f64x2.mul(factor, inner(cx, cy, cz, cx, cy, cz)), single);
    put(to + 3 * bytes, f64x2.mul(factor, inner(ax, ay, az, bx, by, bz)), single);
    put(to + 4 * bytes, f64x2.mul(factor, inner(ax, ay, az, cx, cy, cz)), single);
    put(to + 5 * bytes, f64x2.mul(factor, inner(bx, by, bz, cx, cy, cz)), single);
  }
}
