import type { PackedSolution } from "../data.ts";
import { type Units, unitOf } from "../quantities.ts";
import { drawSolid } from "./clusters.ts";
import type { Grid } from "./grid.ts";
import { drawLattices, TRIQUADRATIC } from "./lattices.ts";
import { packComponents, packIntegers } from "./pack.ts";

const MOST_NODES = 80_000;
/** About what a packed number takes at worst, and what the cells of a solid's node take. */
const BYTES_A_NUMBER = 2.8;
const CELL_BYTES = 12;

/** The shape and every field of a result file, thinned to about `bytes`. */
export function packSolution(grid: Grid, bytes: number, units?: Units): PackedSolution {
  const gaps = grid.types[0] !== TRIQUADRATIC;
  const numbers = grid.fields.reduce((sum, { components }) => sum + components, 3);
  const budget = Math.min(MOST_NODES, bytes / (BYTES_A_NUMBER * numbers + (gaps ? CELL_BYTES : 1)));
  const { nodes, triangles, hexahedra } = (gaps ? drawSolid : drawLattices)(grid, budget);
  return {
    points: packComponents(grid.points, 3, nodes),
    triangles: packIntegers(triangles, 6),
    hexahedra: packIntegers(hexahedra, 8),
    gaps,
    fields: grid.fields.map(({ name, components, values }) => ({
      name,
      unit: unitOf(name, units),
      components: packComponents(values, components, nodes),
    })),
  };
}
