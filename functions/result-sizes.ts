/** What a study's result files take, in a worker's memory and in the bucket. */
import type { Study } from "../core/study/schema/schema.ts";

type Output = Pick<Study["output"], "fields" | "matrix">;

/** The largest picture with the fields that it is made from, and the largest matrix that can be exported. */
const MOST_BYTES = { fields: 7e8, matrix: 19e8 };
/** A small worker solves smaller models, whose files need no more than this share of it. */
const MOST_SHARE = { fields: 0.45, matrix: 0.7 };
/** An exported matrix is built, trimmed and sent to another thread, and so takes this many times the solver's own. */
const EXPORT_FACTOR = 5;
/** Compressed: a picture's node, a coefficient in the solution's file, and a byte of the solver's matrix as text. */
const STORED_BYTES = { node: 30, coefficient: 10, matrix: 1.2 };

/** The part of a worker's memory that is kept from the solver, which never gives any back, for making files. */
export function reservedBytes(output: Output, memoryBytes: number): number {
  const kind = output.matrix ? "matrix" : output.fields && "fields";
  return kind ? Math.min(MOST_BYTES[kind], MOST_SHARE[kind] * memoryBytes) : 0;
}

export const exportBytes = (matrixBytes: number): number => EXPORT_FACTOR * matrixBytes;

/** Of one case with this many functions and bytes of matrix, good to a factor of a few. */
export function storedBytes({ fields, matrix }: Output, size: { functions: number; matrix: number }): number {
  const { functions } = size;
  const nodes = Math.min(16 * functions, Math.max(4e5, 4 * functions), 4e6);
  const picture = STORED_BYTES.node * nodes + STORED_BYTES.coefficient * functions;
  return (fields ? picture : 0) + (matrix ? STORED_BYTES.matrix * size.matrix : 0);
}
