import { mapTriple } from "../../../base/triple.ts";
import type { NodeValues } from "../../../formats/results/output-field.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import type { Derive, FaceSamples, Fields, Probe } from "../../space.ts";
import { sampleValues } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { splineOver } from "../assembly/workspace.ts";

export function probePatches(
  { team, layouts }: Workspace,
  fields: Fields,
  probes: Probe[],
  derive: Derive,
): number[][] {
  return team.map(probes.length, (index) => {
    const { patch, at } = probes[index];
    const grid = mapTriple(at, (t) => Float64Array.of(t));
    const values = (name: string): Float64Array => sampleValues(team, splineOver(layouts[patch], fields[name]), grid);
    return Array.from(derive({ body: patch, values } as NodeValues));
  });
}

export function peakOnPatches(
  _workspace: Workspace,
  _fields: Fields,
  _derive: Derive,
): { value: number; place: Vector } {
  throw new Error("peaks are not available on patches");
}

export function samplePatchFaces(_workspace: Workspace, _faces: Face[]): (FaceSamples & { face: Face })[] {
  throw new Error("face samples are not available on patches");
}
