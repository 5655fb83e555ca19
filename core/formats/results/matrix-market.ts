import type { SymmetricEntries } from "../../numerics/linear/linear-system.ts";

const LINES_A_CHUNK = 16_384;

function* chunks(count: number, lineAt: (index: number) => string): Iterable<string> {
  for (let start = 0; start < count; start += LINES_A_CHUNK) {
    let chunk = "";
    for (let index = start; index < Math.min(count, start + LINES_A_CHUNK); index++) chunk += lineAt(index);
    yield chunk;
  }
}

/** A symmetric matrix in Matrix Market's coordinate form, in pieces, since it may not fit one string. */
export function* writeMatrixMarket({ size, rows, columns, values }: SymmetricEntries): Iterable<string> {
  yield `%%MatrixMarket matrix coordinate real symmetric\n${size} ${size} ${values.length}\n`;
  yield* chunks(values.length, (entry) => `${rows[entry] + 1} ${columns[entry] + 1} ${values[entry]}\n`);
}

/** One column in Matrix Market's array form. */
export function* writeMatrixMarketVector(values: ArrayLike<number>): Iterable<string> {
  yield `%%MatrixMarket matrix array real general\n${values.length} 1\n`;
  yield* chunks(values.length, (index) => `${values[index]}\n`);
}
