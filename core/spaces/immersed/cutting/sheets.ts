import { Groups } from "../../../base/disjoint-sets.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { dot, minus, vectorAt } from "../../../geometry/primitives/vector.ts";
import { TripleIndex } from "../../../geometry/surfaces/triple-index.ts";
import type { Polygons } from "./polygons.ts";
import { covers, normalOf } from "./polygons.ts";

const table = new TripleIndex();
let owners = new Int32Array(0);

/** Polygons that share vertices form a sheet. */
function findSheets({ xyz, starts, count }: Polygons): Groups {
  const sheets = new Groups(count);
  table.reset(starts[count] / 3);
  if (owners.length < starts[count]) owners = new Int32Array(2 * starts[count]);
  for (let polygon = 0; polygon < count; polygon++) {
    for (let at = starts[polygon]; at < starts[polygon + 1]; at += 3) {
      const known = table.size;
      const vertex = table.add(xyz[at], xyz[at + 1], xyz[at + 2]);
      if (vertex === known) owners[vertex] = polygon;
      else sheets.merge(owners[vertex], polygon);
    }
  }
  return sheets;
}

/** A point within a polygon, away from its lines of symmetry. */
function pointOn({ xyz, starts }: Polygons, polygon: number): Vector {
  const point: Vector = [0, 0, 0];
  let total = 0;
  for (let at = starts[polygon], corner = 2; at < starts[polygon + 1]; at += 3, corner++) {
    const weight = Math.sqrt(corner);
    total += weight;
    for (let axis = 0; axis < 3; axis++) point[axis] += (weight / total) * (xyz[at + axis] - point[axis]);
  }
  return point;
}

/**
 * Groups the polygons of a cell by the connected piece of material that they bound. Each sheet parts the cell in two,
 * so sheets and the regions between them form a tree. Walking from every sheet to one point, `hub`, follows that tree,
 * and the sheets at the two ends of a stretch of material bound one piece.
 */
export function groupByPiece(polygons: Polygons, hub: Vector): number[][] {
  const { count, xyz, starts } = polygons;
  const groups = findSheets(polygons);
  const sheetOf = new Array<number>(count);
  for (let polygon = 0; polygon < count; polygon++) sheetOf[polygon] = groups.leader(polygon);
  const all = sheetOf.map((_, polygon) => polygon);
  if (sheetOf.every((sheet) => sheet === 0)) return [all];

  const normals = all.map((polygon) => normalOf(polygons, polygon, [0, 0, 0]));
  const largest = new Map<number, number>();
  for (const polygon of all) {
    const rival = normals[largest.get(sheetOf[polygon]) ?? polygon];
    if (dot(normals[polygon], normals[polygon]) >= dot(rival, rival)) largest.set(sheetOf[polygon], polygon);
  }
  let atHub = -1;
  for (const own of largest.values()) {
    const start = pointOn(polygons, own);
    const way = minus(hub, start);
    const crossings = [{ polygon: own, share: 0, enters: dot(normals[own], way) < 0 }];
    for (const polygon of all) {
      const slope = dot(normals[polygon], way);
      const share = dot(normals[polygon], minus(vectorAt(xyz, starts[polygon] / 3), start)) / slope;
      if (polygon !== own && share > 0 && share < 1 && covers(polygons, polygon, start, way, Math.sign(slope)))
        crossings.push({ polygon, share, enters: slope < 0 });
    }
    crossings.sort((a, b) => a.share - b.share);
    crossings.forEach(({ polygon, enters }, at) => {
      const next = crossings[at + 1];
      if (!next && enters && atHub < 0) atHub = polygon;
      // Two exits in a row mean that the surface crosses itself. Merging then only stiffens.
      if (enters || next?.enters === false) groups.merge(polygon, next?.polygon ?? atHub);
    });
  }
  const pieces = new Map<number, number[]>();
  for (const polygon of all) {
    const leader = groups.leader(polygon);
    if (leader === polygon) pieces.set(leader, []);
    pieces.get(leader)?.push(polygon);
  }
  return [...pieces.values()];
}
