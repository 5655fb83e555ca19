import { multiplyAdd } from "./lanes";
import { inner, minor, put } from "./metric";

/** s c + tᶜ m + mᶜ t, for one coordinate c of one of the three cofactor vectors. */
function entry(s: v128, c: v128, tc: v128, m: v128, mc: v128, t: v128): v128 {
  return multiplyAdd(mc, t, multiplyAdd(tc, m, f64x2.mul(s, c)));
}

export function strain(count: usize, tangents: usize, first: usize, second: usize, scalars: usize, out: usize): void {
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
    let ax = minor(vy, wz, vz, wy);
    let ay = minor(vz, wx, vx, wz);
    let az = minor(vx, wy, vy, wx);
    const determinant = inner(ux, uy, uz, ax, ay, az);
    const size = f64x2.abs(determinant);
    const inverse = v128.and(f64x2.div(f64x2.splat(1), determinant), f64x2.gt(size, f64x2.splat(0)));
    // The gradients in space of u, v and w.
    ax = f64x2.mul(inverse, ax);
    ay = f64x2.mul(inverse, ay);
    az = f64x2.mul(inverse, az);
    const bx = f64x2.mul(inverse, minor(wy, uz, wz, uy));
    const by = f64x2.mul(inverse, minor(wz, ux, wx, uz));
    const bz = f64x2.mul(inverse, minor(wx, uy, wy, ux));
    const cx = f64x2.mul(inverse, minor(uy, vz, uz, vy));
    const cy = f64x2.mul(inverse, minor(uz, vx, ux, vz));
    const cz = f64x2.mul(inverse, minor(ux, vy, uy, vx));
    const tu = v128.load(first + at);
    const tv = v128.load(first + at + bytes);
    const tw = v128.load(first + at + 2 * bytes);
    const mu = v128.load(second + at);
    const mv = v128.load(second + at + bytes);
    const mw = v128.load(second + at + 2 * bytes);
    const volume = f64x2.mul(size, v128.load(scalars + at));
    const stiffness = f64x2.mul(volume, v128.load(scalars + at + bytes));
    const mx = inner(mu, mv, mw, ax, bx, cx);
    const my = inner(mu, mv, mw, ay, by, cy);
    const mz = inner(mu, mv, mw, az, bz, cz);
    let tx = inner(tu, tv, tw, ax, bx, cx);
    let ty = inner(tu, tv, tw, ay, by, cy);
    let tz = inner(tu, tv, tw, az, bz, cz);
    const density = v128.load(scalars + at + 2 * bytes);
    const product = f64x2.mul(volume, inner(tx, ty, tz, mx, my, mz));
    const s = minor(volume, density, product, v128.load(scalars + at + bytes));
    put(scalars + at, volume, single);
    put(scalars + at + 2 * bytes, f64x2.neg(product), single);
    tx = f64x2.mul(stiffness, tx);
    ty = f64x2.mul(stiffness, ty);
    tz = f64x2.mul(stiffness, tz);
    for (let direction: usize = 0; direction < 3; direction++) {
      const x = direction === 0 ? ax : direction === 1 ? bx : cx;
      const y = direction === 0 ? ay : direction === 1 ? by : cy;
      const z = direction === 0 ? az : direction === 1 ? bz : cz;
      const t = inner(tx, ty, tz, x, y, z);
      const m = inner(mx, my, mz, x, y, z);
      const to = out + at + 3 * direction * bytes;
      put(to, entry(s, x, tx, m, mx, t), single);
      put(to + bytes, entry(s, y, ty, m, my, t), single);
      put(to + 2 * bytes, entry(s, z, tz, m, mz, t), single);
    }
  }
}
