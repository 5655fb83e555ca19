import type { Face } from "../../geometry/splines/model.ts";
import type { Basis } from "./basis.ts";
import { joined } from "./joined.ts";
import type { Projection } from "./projection.ts";
import type { Survey } from "./survey.ts";

/** All that answers a sweep's cases without the mesh's matrix, as plain data. It never changes once it is made. */
export interface ReducedModel extends Pick<Survey, "kind" | "dense" | "jumps" | "spans">, Pick<Basis, "cuts"> {
  /** The fields of the basis, and then the held values of each anchor of the lift. */
  fields: Float64Array;
  faces: Face[];
  /** The `Projection` of each anchor of that span, one after another. */
  matrices: Float64Array;
  loads: Float64Array;
  volumes: Float64Array;
}

/** From the projection of each of the survey's anchors. Nothing where they have flows through different faces. */
export function modelOf(
  { kind, dense, jumps, spans }: Survey,
  cuts: Basis["cuts"],
  all: Projection[],
): ReducedModel | undefined {
  const [{ faces, fields }] = all;
  if (all.some((projection) => String(projection.faces) !== String(faces))) return undefined;
  return {
    ...{ kind, dense, jumps, spans, cuts, faces, fields: fields as Float64Array },
    matrices: joined(spans.matrix.anchors.map((anchor) => all[anchor].matrix as Float64Array)),
    loads: joined(spans.load.anchors.map((anchor) => all[anchor].load)),
    volumes: joined(spans.volume.anchors.map((anchor) => all[anchor].volume)),
  };
}
