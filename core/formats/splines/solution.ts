import { InputError } from "../../base/errors.ts";
import { decodeText, quote } from "../../base/text.ts";
import type { Model, ScalarSpline } from "../../geometry/splines/model.ts";
import { THROUGH, twice } from "../../geometry/splines/planar.ts";
import { childrenNamed, parseXml, type XmlElement } from "../parsing/xml.ts";
import { readGismo } from "./gismo.ts";
import { coordinateCount, readGismoPatch } from "./gismo-patch.ts";
import { normalizeModel } from "./normalize.ts";
import { controlPointCount } from "./patch-data.ts";

export interface Solution {
  /** With all of its interfaces declared. */
  model: Model;
  /** The first of its fields, one spline a patch. */
  field: ScalarSpline[];
}

function readScalar(geometry: XmlElement, patch: number): ScalarSpline {
  const { axes, points } = readGismoPatch(geometry, patch);
  const count = controlPointCount(axes);
  const [u, v, w] = axes;
  if (points.length === count) return { axes: [u, v, w ?? THROUGH], coefficients: w ? points : twice(points) };
  throw new InputError(`patch ${patch}: the field needs ${count} coefficients. The file is damaged`);
}

/** Reads what `writeSolution` writes. */
export function readSolution(bytes: Uint8Array): Solution {
  const text = decodeText(bytes);
  const model = normalizeModel(readGismo(text));
  const [root] = parseXml(text);
  const version = root.attributes.get("formatversion") ?? "1";
  if (version !== "1") throw new InputError(`the format version ${quote(version)} is unknown. Update isofleet`);
  const scalars = childrenNamed(root, "geometry").filter((geometry) => coordinateCount(geometry) === 1);
  if (scalars.length < model.patches.length) {
    throw new InputError(
      `${scalars.length} of ${model.patches.length} patches have a field. Give the .solution.xml file of a run`,
    );
  }
  return { model, field: scalars.slice(0, model.patches.length).map(readScalar) };
}
