import { combined, constantField, ONE } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import type { FaceField } from "../../scalar-system.ts";
import { assembleFaceLoads, type FaceArray } from "../assembly/faces.ts";
import type { Workspace } from "../assembly/workspace.ts";

/** A film this many times as conductive as its patch holds the face as well as any, and leaves its flow eight digits. */
const STIFFEST = 1e7;

/**
 * The films, with none so stiff that rounding would swallow the difference that drives its flow. `loads` are their
 * ∫ h Nᵢ, and `patches` those of `patchConductances`. The same list comes back where nothing changes.
 */
export function softenFilms(
  workspace: Workspace,
  films: FaceField[],
  loads: FaceArray[],
  patches: number[][],
): FaceField[] {
  const limits = loads.map(({ face }) => STIFFEST * patches[patchOf(face)][normalAxisOf(face)]);
  const stiff = loads.map(({ values }, index) => limits[index] > 0 && totalOf(values) > limits[index]);
  if (!stiff.includes(true)) return films;
  const areas = assembleFaceLoads(
    workspace,
    films.map(({ face }) => ({ face, field: ONE })),
  );
  return films.map(({ face, field }, index) => {
    if (!stiff[index]) return { face, field };
    const capped = combined(field, constantField(limits[index] / totalOf(areas[index].values)), Math.min);
    return { face, field: capped.constant === undefined ? { ...capped, smooth: false } : capped };
  });
}
