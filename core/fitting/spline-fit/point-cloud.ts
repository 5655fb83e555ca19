import { norm, vectorAt } from "../../geometry/primitives/vector.ts";
import type { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";

/** Points spread evenly over a surface, each with the normal of its triangle. */
export interface PointCloud {
  points: Float64Array;
  normals: Float64Array;
}

/** The steps of the sequence that fills a square most evenly, from the plastic number. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

export const areasOf = ({ normals }: TriangleTree): Float64Array =>
  new Float64Array(normals.length / 3).map((_, triangle) => norm(vectorAt(normals, triangle)) / 2);

/** Triangles are taken in the tree's order, in which neighbours follow each other, so the points leave no gaps. */
export function spreadPoints(tree: TriangleTree, count: number): PointCloud {
  const { vertices, triangles } = tree.surface;
  const areas = areasOf(tree);
  const share = areas.reduce((sum, area) => sum + area) / count;
  const cloud = { points: new Float64Array(3 * count), normals: new Float64Array(3 * count) };
  let [covered, point] = [0, 0];
  for (const triangle of tree.order) {
    for (covered += areas[triangle]; point < count && (point + 0.5) * share < covered; point++) {
      const [s, t] = STEPS.map((step) => (0.5 + point * step) % 1);
      const weights = s + t > 1 ? [s + t - 1, 1 - s, 1 - t] : [1 - s - t, s, t];
      for (let c = 0; c < 3; c++) {
        cloud.normals[3 * point + c] = tree.normals[3 * triangle + c] / (2 * areas[triangle]);
        for (let corner = 0; corner < 3; corner++)
          cloud.points[3 * point + c] += weights[corner] * vertices[3 * triangles[3 * triangle + corner] + c];
      }
    }
  }
  return cloud;
}
