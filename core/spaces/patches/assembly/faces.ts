import { mapTriple, type Triple } from "../../../base/triple.ts";
import { endOf, type Face, normalAxisOf, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import { alongAxis, type LinearMap, placeMap } from "../../../numerics/kernels/linear-map.ts";
import type { FaceField } from "../../scalar-system.ts";
import { forEachPair, type PlanAxis, Product } from "../plan/plan.ts";
import { chooseTables } from "./adapt.ts";
import { densityIntegrand, type Integrand } from "./integrands.ts";
import { fieldOnPiece, pieceRule } from "./piece-rule.ts";
import type { Grid } from "./sampling.ts";
import { lineEntry, lineLength, type Tables } from "./tables.ts";
import { hostOf, type Workspace } from "./workspace.ts";

/** Numbers for the functions, or pairs of functions, on a face. The lower direction runs fastest. */
export interface FaceArray {
  /** A whole face, also where the numbers are those of a piece of it. */
  face: Face;
  values: Float64Array;
}

export const gridOnFace = (face: Face, along: (direction: number) => Float64Array): Grid =>
  mapTriple([0, 1, 2], (direction) =>
    direction === normalAxisOf(face) ? Float64Array.of(endOf(face)) : along(direction),
  );

/** What to integrate against along one direction of a face. */
interface Against {
  rows(axis: PlanAxis, direction: number): number;
  map(tables: Tables, direction: number): LinearMap;
}

/** `face` may be a piece. Then `patch` is that of its host, all over which the integrand is sampled. */
export type FaceIntegrand = Integrand & { face: Face };

function integrandsOf(workspace: Workspace, terms: FaceField[]): FaceIntegrand[] {
  const { team, shapes } = workspace;
  return terms.map(({ face, field }) => {
    const host = hostOf(workspace, face);
    const own = host === face ? field : fieldOnPiece(workspace, face, field);
    return { ...densityIntegrand(team, patchOf(host), shapes[patchOf(host)], [own], host), face };
  });
}

function integrateFaces(workspace: Workspace, terms: FaceIntegrand[], against: Against): FaceArray[] {
  const { team, layouts } = workspace;
  const hosts = terms.map(({ face }) => hostOf(workspace, face));
  const chosen = chooseTables(
    workspace,
    terms.map((term, index) => (term.face === hosts[index] ? term : { ...term, smooth: false })),
  );
  const results = team.allocateAll(
    hosts.map((face) => {
      const [a, b] = tangentAxesOf(face).map((direction) =>
        against.rows(layouts[patchOf(face)].axes[direction], direction),
      );
      return a * b;
    }),
  );
  team.each(terms.length, (task) => {
    const rule = terms[task].face === hosts[task] ? undefined : pieceRule(workspace, terms[task].face);
    const tables = rule?.tables ?? chosen[task]();
    const grid = gridOnFace(hosts[task], (direction) => tables[direction].points);
    const sizes = mapTriple(grid, (points) => points.length);
    let values = terms[task].sample(grid);
    rule?.shares.forEach((share, at) => {
      values[at] = share === 0 ? 0 : share * values[at];
    });
    for (const direction of tangentAxesOf(hosts[task]).reverse()) {
      values = alongAxis(
        team,
        placeMap(team.scratch, against.map(tables[direction], direction)),
        direction,
        values,
        sizes,
      );
    }
    results[task].set(values);
  });
  return hosts.map((face, index) => ({ face, values: results[index] }));
}

/** ∫ field Nᵢ over each face. */
export const assembleFaceLoads = (workspace: Workspace, terms: FaceField[]): FaceArray[] =>
  integrateFaceLoads(workspace, integrandsOf(workspace, terms));

export function integrateFaceLoads(workspace: Workspace, terms: FaceIntegrand[]): FaceArray[] {
  return integrateFaces(workspace, terms, {
    rows: ({ size }) => size,
    map: (tables) => tables.loads(tables.axis.size),
  });
}

/** ∫ field Nᵢ Nⱼ over each face, laid out like the stencil's lines along u and like its pairs along v and w. */
export function assembleFaceMasses(workspace: Workspace, terms: FaceField[]): FaceArray[] {
  return integrateFaces(workspace, integrandsOf(workspace, terms), {
    rows: (axis, direction) => (direction === 0 ? lineLength(axis) : axis.firstPair[axis.size]),
    map: (tables, direction) => (direction === 0 ? tables.line(Product.values) : tables.pairs()),
  });
}

export function addFaceLoads({ team, layouts }: Workspace, load: Float64Array, terms: FaceArray[], factor = 1): void {
  // One task, since faces share their edges.
  team.each(1, () => {
    for (const { face, values } of terms) {
      const grid = faceGrid(layouts, face);
      forEachOnFace(grid, (place, i, j) => {
        load[place] += factor * values[i + j * grid.sizes[0]];
      });
    }
  });
}

/** Adds a face's mass to the stencil's block of one pair of planes. */
export function addFaceMass([u, v, w]: Triple<PlanAxis>, mass: FaceArray, pair: number, block: Float64Array): void {
  const { face, values } = mass;
  const [line, pairs, end] = [lineLength(u), v.firstPair[v.size], endOf(face)];
  if (normalAxisOf(face) === 0) {
    const entry = lineEntry(u, end * (u.size - 1), 0);
    for (let row = 0; row < pairs; row++) block[row * line + entry] += 0.5 * values[pair * pairs + row];
  } else if (normalAxisOf(face) === 1) {
    for (let at = 0; at < line; at++) block[end * (pairs - 1) * line + at] += values[pair * line + at];
  } else if (pair === end * (w.firstPair[w.size] - 1)) {
    for (let at = 0; at < block.length; at++) block[at] += values[at];
  }
}

/** Visits the entries of a face's mass, with the places of their row and column. */
export function forEachMassEntry(
  { layouts }: Workspace,
  { face, values }: FaceArray,
  visit: (row: number, column: number, value: number) => void,
): void {
  const { first, strides } = faceGrid(layouts, face);
  const [inner, outer] = tangentAxesOf(face).map((direction) => layouts[patchOf(face)].axes[direction]);
  const halved = normalAxisOf(face) !== 0;
  const rows = values.length / outer.firstPair[outer.size];
  forEachPair(outer, (outerPair, k, l) => {
    forEachPair(inner, (pair, i, j) => {
      if (halved && j < i) return;
      const row = first + k * strides[1] + i * strides[0];
      const column = first + l * strides[1] + j * strides[0];
      const value = values[outerPair * rows + (halved ? lineEntry(inner, i, j - i) : pair)];
      visit(row, column, value);
      if (halved) visit(column, row, value);
    });
  });
}

/** The sum of a face's numbers, each times the field's coefficient there. */
export function weighOnFace({ layouts }: Workspace, { face, values }: FaceArray, field: Float64Array): number {
  const grid = faceGrid(layouts, face);
  let sum = 0;
  forEachOnFace(grid, (place, i, j) => {
    sum += values[i + j * grid.sizes[0]] * field[place];
  });
  return sum;
}
