import { addScaled } from "./scaled";

function addBlock(block: usize, to: usize, factor: f64, from: usize): void {
  if (block === 1) store<f64>(to, load<f64>(to) + factor * load<f64>(from));
  else inline.always(addScaled(72, to, factor, from));
}

export function projectRows(
  block: usize,
  first: usize,
  end: usize,
  matrices: usize,
  places: usize,
  spots: usize,
  work: usize,
): void {
  const bytes = block * block * 8;
  const fineColumns = load<usize>(matrices, 16);
  const fineValues = load<usize>(matrices, 20);
  const upColumns = load<usize>(matrices, 28);
  const upWeights = load<usize>(matrices, 32);
  const values = load<usize>(matrices, 44);
  for (let row = first; row < end; row++) {
    // Each column of this row of Pᵀ A gets a record in `work`: its number, then its block.
    let next = work;
    const down = load<usize>(matrices) + 4 * row;
    for (let at = load<u32>(down); at < load<u32>(down, 4); at++) {
      const fine = load<usize>(matrices, 12) + 4 * load<u32>(load<usize>(matrices, 4) + 4 * at);
      const weight = load<f64>(load<usize>(matrices, 8) + 8 * at);
      for (let entry = load<u32>(fine), last = load<u32>(fine, 4); entry < last; entry++) {
        const column = load<u32>(fineColumns + 4 * entry);
        const place = places + 4 * column;
        if (load<i32>(place) === -1) {
          store<u32>(place, next);
          store<u32>(next, column);
          for (let to: usize = 0; to < bytes; to += 8) store<f64>(next + to, 0, 8);
          next += 8 + bytes;
        }
        inline.always(addBlock(block, load<u32>(place) + 8, weight, fineValues + bytes * entry));
      }
    }
    const own = load<usize>(matrices, 36) + 4 * row;
    for (let at = load<u32>(own); at < load<u32>(own, 4); at++)
      store<u32>(spots + 4 * load<u32>(load<usize>(matrices, 40) + 4 * at), at);
    const start = load<i32>(own);
    for (let record = work; record < next; record += 8 + bytes) {
      store<i32>(places + 4 * load<u32>(record), -1);
      const up = load<usize>(matrices, 24) + 4 * load<u32>(record);
      for (let at = load<u32>(up), last = load<u32>(up, 4); at < last; at++) {
        const spot = load<i32>(spots + 4 * load<u32>(upColumns + 4 * at));
        if (spot < start) continue;
        inline.always(addBlock(block, values + bytes * <usize>spot, load<f64>(upWeights + 8 * at), record + 8));
      }
    }
  }
}
