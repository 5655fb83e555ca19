import { sampleBasis } from "../../../geometry/splines/basis.ts";
import { basisCount, type KnotVector } from "../../../geometry/splines/knots.ts";
import { solveBanded } from "../../../numerics/linear/banded.ts";
import type { PlanAxis } from "./plan.ts";

const ROUNDING = 1e-10;

/** The coefficient of each function of `fine` in each of `coarse`, whose splines it holds. Padding has none. */
export function embedding(coarse: KnotVector, fine: PlanAxis): (row: number, column: number) => number {
  const [rows, columns] = [fine.size, basisCount(coarse)];
  const { first, values, width } = sampleBasis(coarse, fine.greville);
  const table = new Float64Array(columns * rows);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < width; k++) table[(first[row] + k) * rows + row] = values[row * width + k];
  }
  for (let column = 0; column < columns; column++) solveBanded(fine.collocation, fine.degree, table, column * rows, 1);
  return (row, column) => {
    const share = row < rows && column < columns ? table[column * rows + row] : 0;
    return Math.abs(share) > ROUNDING ? share : 0;
  };
}
