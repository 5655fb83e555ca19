import { InputError } from "../../base/errors.ts";
import type { Triple } from "../../base/triple.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { Topology } from "../../geometry/topology/types.ts";
import { locate } from "../../geometry/volumes/locate.ts";
import type { MeasureRequest } from "../../physics/seam/problem.ts";
import type { Probe } from "../../spaces/space.ts";
import type { Setup } from "../schema/schema.ts";
import { selectFaces } from "../selection/whole-faces.ts";

/** A probe on a face, typed with a few digits, may miss the body by this share of its size. */
const NEAR_ENOUGH = 1e-4;

function probeAt(name: string, point: Triple<number>, model: Model): Probe {
  const { patch, at, distance } = locate(model, point);
  if (distance <= NEAR_ENOUGH) return { name, patch, at };
  const gap = `${Number((100 * distance).toPrecision(2))}% of its size from patch ${patch}`;
  throw new InputError(`measures.probes.${name}: (${point.join(", ")}) is outside the body, ${gap}. Move it inside`);
}

/** Finds the probes and faces on a family's first model. They keep their parameters on every member. */
export function resolveMeasures(
  { probes, faces }: NonNullable<Setup["measures"]>,
  model: Model,
  topology: Topology,
): MeasureRequest {
  return {
    probes: Object.entries(probes).map(([name, [x, y, z]]) => probeAt(name, [x, y, z], model)),
    faces: Object.entries(faces).map(([name, on]) => ({
      name,
      faces: selectFaces(on, ["measures", "faces", name], { model, topology }),
    })),
  };
}
