import { multiply } from "./multiply";
import { addScaled } from "./scaled";

export function tensorProduct(
  from: usize,
  to: usize,
  x: usize,
  y: usize,
  z: usize,
  cube: usize,
  work: usize,
  out: usize,
): void {
  const planes = work + 8 * 729;
  multiply(from * from, to, from, cube, from, 1, z, to, work, to, false);
  for (let plane: usize = 0; plane < from; plane++)
    multiply(to, to, from, y, 1, to, work + 8 * plane * from * to, to, planes + 8 * plane * to * to, to, false);
  multiply(to, to * to, from, x, 1, to, planes, to * to, out, to * to, false);
}

/** A slot's places along the axes, as the digits of a number in base 9. */
function spread(slot: usize): usize {
  return 81 * (slot / 9) + 9 * ((slot / 3) % 3) + (slot % 3);
}

export function symmetrize(block: usize, half: usize, out: usize): void {
  const bytes = block * block * 8;
  for (let row: usize = 0; row < 27; row++) {
    const first = spread(row);
    for (let column = row; column < 27; column++) {
      const second = spread(column);
      const own = half + bytes * (first * 3 + second);
      const mirrored = half + bytes * (second * 3 + first);
      for (let a: usize = 0; a < block; a++) {
        for (let b: usize = 0; b < block; b++) {
          const sum = load<f64>(own + 8 * (a * block + b)) + load<f64>(mirrored + 8 * (b * block + a));
          store<f64>(out + bytes * (row * 27 + column) + 8 * (a * block + b), sum);
          store<f64>(out + bytes * (column * 27 + row) + 8 * (b * block + a), sum);
        }
      }
    }
  }
}

export function addElement(
  block: usize,
  slots: usize,
  rows: usize,
  element: usize,
  basis: usize,
  matrix: usize,
  first: u32,
  end: u32,
  places: usize,
  work: usize,
): void {
  const basisStarts = load<usize>(basis);
  const basisColumns = load<usize>(basis, 4);
  const basisWeights = load<usize>(basis, 8);
  const starts = load<usize>(matrix);
  const columns = load<usize>(matrix, 4);
  const values = load<usize>(matrix, 8);
  const bytes = block * block * 8;
  const line = slots * bytes;
  // Each column of C gets a record in `work`: its number, then its row of Cᵀ times the element.
  const record = line + 8;
  let count: usize = 0;
  for (let slot: usize = 0; slot < slots; slot++) {
    const row = basisStarts + 4 * load<u32>(rows + 4 * slot);
    for (let at = load<u32>(row); at < load<u32>(row, 4); at++) {
      const column = load<u32>(basisColumns + 4 * at);
      const place = places + 4 * column;
      if (load<i32>(place) < 0) {
        store<u32>(work + record * count, column);
        for (let to: usize = 8; to < record; to += 8) store<f64>(work + record * count + to, 0);
        store<u32>(place, count++);
      }
      if (column < first || column >= end) continue;
      const sums = work + record * load<u32>(place) + 8;
      inline.always(addScaled(line, sums, load<f64>(basisWeights + 8 * at), element + slot * line));
    }
  }
  for (let own = work; own < work + record * count; own += record) {
    const target = load<u32>(own);
    if (target < first || target >= end) continue;
    // The records' second integers say where their columns are in this row.
    const stop = load<u32>(starts + 4 * target, 4);
    for (let at = load<u32>(starts + 4 * target); at < stop; at++) {
      const place = load<i32>(places + 4 * load<u32>(columns + 4 * at));
      if (place >= 0) store<u32>(work + record * place, at, 4);
    }
    for (let slot: usize = 0; slot < slots; slot++) {
      const row = basisStarts + 4 * load<u32>(rows + 4 * slot);
      const from = own + 8 + slot * bytes;
      const last = load<u32>(row, 4);
      for (let at = load<u32>(row); at < last; at++) {
        const place = load<u32>(places + 4 * load<u32>(basisColumns + 4 * at));
        const to = values + bytes * load<u32>(work + record * place, 4);
        const weight = load<f64>(basisWeights + 8 * at);
        if (block === 1) store<f64>(to, load<f64>(to) + weight * load<f64>(from));
        else inline.always(addScaled(72, to, weight, from));
      }
    }
  }
  for (let own = work; own < work + record * count; own += record) store<i32>(places + 4 * load<u32>(own), -1);
}
