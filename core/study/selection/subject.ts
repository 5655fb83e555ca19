import type { Model } from "../../geometry/splines/model.ts";
import { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import type { Topology } from "../../geometry/topology/types.ts";

/** What selectors need of a family's member. */
export interface Subject {
  model: Model;
  topology: Topology;
  /** What the model was fitted to. */
  surface?: Surface;
}

const trees = new WeakMap<Surface, TriangleTree>();

/** On a fitted volume, moves points to the closest of its input surface, whose flat faces are truly flat. */
export function projectionOf({ surface }: Subject): ((points: Float64Array) => void) | undefined {
  if (!surface) return undefined;
  const tree = trees.get(surface) ?? new TriangleTree(surface);
  trees.set(surface, tree);
  const { vertices, triangles } = surface;
  return (points) => {
    for (let index = 0, guess = 0; 3 * index < points.length; index++) {
      const foot = tree.closest(points, index, guess);
      guess = foot.triangle;
      for (let c = 0; c < 3; c++) {
        const [first, second, third] = [0, 1, 2].map((corner) => vertices[3 * triangles[3 * guess + corner] + c]);
        points[3 * index + c] = first + foot.s * (second - first) + foot.t * (third - first);
      }
    }
  };
}
