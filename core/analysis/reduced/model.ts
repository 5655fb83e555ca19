import type { Face } from "../../geometry/splines/model.ts";
import { joined } from "./joined.ts";
import type { Projection } from "./projection.ts";
import type { Survey } from "./survey.ts";

/** All that answers a sweep's cases without the mesh's matrix, as plain data. It never changes once it is made. */
export interface ReducedModel extends Pick<Survey, "kind" | "dense" | "jumps" | "spans"> {
  /** The basis has this many fields that are solved for, and then the held values of each anchor of the lift. */
  modes: number;
  /** The first so many give a rougher answer, whose distance from the other is a sign of error. */
  roughModes: number;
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
  { modes, roughModes }: Pick<ReducedModel, "modes" | "roughModes">,
  all: Projection[],
): ReducedModel | undefined {
  const [{ faces, fields }] = all;
  if (all.some((projection) => String(projection.faces) !== String(faces))) return undefined;
  return {
    ...{ kind, dense, jumps, spans, modes, roughModes, faces, fields: fields as Float64Array },
    matrices: joined(spans.matrix.anchors.map((anchor) => all[anchor].matrix as Float64Array)),
    loads: joined(spans.load.anchors.map((anchor) => all[anchor].load)),
    volumes: joined(spans.volume.anchors.map((anchor) => all[anchor].volume)),
  };
}
