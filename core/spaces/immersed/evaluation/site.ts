import type { Vector } from "../../../geometry/primitives/vector.ts";
import { cosine, cross, dot, minus, norm, scaled, vectorAt } from "../../../geometry/primitives/vector.ts";
import { nextCorner } from "../../../geometry/surfaces/edges.ts";
import type { Site } from "../../space.ts";
import type { Cell } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import { squaredDistance } from "../cutting/polygons.ts";
import { turnToWorld } from "../grid/frame.ts";
import { heightOf } from "../grid/fringe.ts";
import type { Grid } from "../grid/grid.ts";
import type { Skin } from "../grid/skin.ts";
import { areaVector } from "../grid/skin.ts";

/** An edge that turns by more than about 25 degrees is a corner, not a facet of a fillet. */
const SHARP = 0.9;

/** Its normal says nothing. */
const isSliver = ({ skin, isFringe }: Grid, triangle: number): boolean =>
  isFringe(triangle) || heightOf(skin, triangle) < 1e-5 * skin.size;

function isInnerCorner(skin: Skin, side: number): boolean {
  const other = skin.across[side];
  if (other < 0) return false;
  const [own, beyond] = [areaVector(skin, Math.floor(side / 3)), areaVector(skin, other)];
  const [from, to] = [side, nextCorner(side)].map((corner) => vectorAt(skin.vertices, skin.triangles[corner]));
  return cosine(own, beyond) < SHARP && dot(cross(own, beyond), minus(to, from)) < 0;
}

/** What meets within half a cell of a place, since the mesh's peak lies only that near to a corner. */
export const siteAt = (tree: CellTree, place: Vector, { size }: Cell): Site =>
  siteWithin(tree, place, size.toSorted((a, b) => a - b)[1] / 2);

export function siteWithin(tree: CellTree, place: Vector, reach: number): Site {
  const { skin, solid, frame } = tree.grid;
  const cells = [...solid.bodies.keys()].flatMap((body) => tree.cellsNear(body, place, reach));
  const near = new Set<number>();
  for (const { first, end } of cells.flatMap(({ pieces }) => pieces))
    for (let polygon = first; polygon < end; polygon++)
      if (squaredDistance(tree.polygons, polygon, place) <= reach * reach) near.add(tree.polygons.triangles[polygon]);
  const triangles = [...near].filter((triangle) => !isSliver(tree.grid, triangle));
  const faces: Site["faces"] = [];
  for (const triangle of triangles.filter((each) => skin.touching[each] < 0)) {
    const [face, area] = [skin.faceOf[triangle], areaVector(skin, triangle)];
    const normal = turnToWorld(frame, scaled(area, 1 / norm(area)));
    if (norm(area) > 0 && !faces.some((known) => known.face === face && dot(known.normal, normal) > 0.99))
      faces.push({ face, normal });
  }
  const sides = triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]);
  const bordering = sides.filter((side) => near.has(skin.across[side]) && !isSliver(tree.grid, skin.across[side]));
  // Where a contact ends within a flat face, the other body rises from it.
  const stepsUp = (side: number): boolean =>
    skin.touching[Math.floor(side / 3)] >= 0 &&
    skin.touching[skin.across[side]] < 0 &&
    cosine(areaVector(skin, Math.floor(side / 3)), areaVector(skin, skin.across[side])) > SHARP;
  return {
    faces,
    bodies: [
      ...new Set([
        ...triangles.map((triangle) => skin.bodyOf[triangle]),
        ...cells.slice(0, triangles.length > 0 ? 0 : 1).map(({ body }) => body),
      ]),
    ],
    reentrant: bordering.some((side) => isInnerCorner(skin, side) || stepsUp(side)),
  };
}
