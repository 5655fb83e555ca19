import { InputError } from "../../base/errors.ts";
import { boundingBox, diagonalOf, union } from "../../geometry/primitives/box.ts";
import { cross, dot, minus, norm, type Vector, vectorAt } from "../../geometry/primitives/vector.ts";
import type { Model, Patch } from "../../geometry/splines/model.ts";
import { THROUGH, twice, withThickness } from "../../geometry/splines/planar.ts";
import { checkNet, type Net } from "./patch-data.ts";

/** Points this close to a plane, as a share of the model's size, lie in it. */
const FLAT = 1e-6;

/** Whether points lie in the plane through three of them that are far apart. */
function lieInOnePlane(nets: Net[], tolerance: number): boolean {
  const origin = vectorAt(nets[0].points, 0);
  const farthest = (measure: (offset: Vector) => number): Vector => {
    let [best, most]: [Vector, number] = [[0, 0, 0], 0];
    for (const { points } of nets) {
      for (let at = 0; 3 * at < points.length; at++) {
        const offset = minus(vectorAt(points, at), origin);
        if (measure(offset) > most) [best, most] = [offset, measure(offset)];
      }
    }
    return best;
  };
  const first = farthest(norm);
  const normal = cross(
    first,
    farthest((offset) => norm(cross(first, offset))),
  );
  const height = (offset: Vector): number => Math.abs(dot(normal, offset));
  return height(farthest(height)) <= tolerance * norm(normal);
}

/** The patches of a file: volumes as they are, and surfaces as a planar model of thickness 1. */
export function modelOf(nets: Net[]): Model {
  if (nets.every(({ axes }) => axes.length === 3)) return { patches: nets as Patch[] };
  for (const [patch, net] of nets.entries()) checkNet(net, `patch ${patch}`);
  const box = union(nets.map(({ points }) => boundingBox(points)));
  const tolerance = FLAT * diagonalOf(box);
  if (box.high[2] - box.low[2] > tolerance) {
    throw new InputError(
      lieInOnePlane(nets, tolerance)
        ? "this is a flat surface, not a volume, and its plane is not that of x and y. Turn it into z = 0 to solve it as a planar model"
        : "this is a curved shell: a surface that is not flat, so neither a volume nor a planar model. Give it thickness, as a spline volume or a STEP solid",
    );
  }
  const patches = nets.map(
    ({ axes, points, weights }): Patch => ({
      axes: [axes[0], axes[1], THROUGH],
      points: twice(points),
      weights: weights && twice(weights),
    }),
  );
  return withThickness({ patches, planar: true }, 1);
}
