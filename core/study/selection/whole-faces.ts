import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/text.ts";
import {
  type BoundaryLabel,
  describeFace,
  type Face,
  faceOf,
  SIDES,
  type SideName,
} from "../../geometry/splines/model.ts";
import type { KeyPath } from "../schema/faults.ts";
import type { Selector } from "../schema/selector-schema.ts";
import { facesOf } from "./selection.ts";
import type { Subject } from "./subject.ts";
import { facesWhere } from "./where.ts";

function labelNamed(name: string, labels: BoundaryLabel[]): BoundaryLabel | undefined {
  const alike = labels.filter((label) => label.name.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find((each) => each.name === name);
}

function facesLabelled(name: string, { model }: Subject, reference: Subject): Face[] {
  const labels = model.labels?.length ? model.labels : (reference.model.labels ?? []);
  const label = labelNamed(name, labels);
  if (!label) {
    const names = labels.slice(0, 100).map((each) => each.name);
    const remedy =
      names.length > 0
        ? suggest(name, ["all", ...names])
        : "This model has no labels: use all, patch with side, or where.";
    throw new InputError(`the label ${quote(name)} matches no face. ${remedy}`);
  }
  return label.faces;
}

export const labelInside = (faces: Face[]): InputError =>
  new InputError(
    `the label matches no face on the boundary${faces.length > 0 ? `: ${describeFace(faces[0])} is an interface or is collapsed` : ""}.`,
  );

function faceAt(patch: number, side: SideName, { model, topology }: Subject): Face {
  const face = faceOf(patch, SIDES.indexOf(side));
  if (topology.boundary.includes(face)) return face;
  const collapsed = topology.collapsed.some((each) => each.face === face);
  const inner = topology.lids?.includes(face)
    ? "a planar model has no such side"
    : collapsed
      ? "it is collapsed"
      : "it is an interface";
  const cause = patch < model.patches.length ? inner : `patches count from 0 to ${model.patches.length - 1}`;
  throw new InputError(`${describeFace(face)} matches no boundary face: ${cause}. "isofleet inspect" lists the faces.`);
}

const testedFaces = new WeakMap<Subject["model"], Map<string, Face[]>>();

/** The whole faces that a selector names, a label's interior ones too. Labels are the member's own; a test is tried on the reference. */
export function wholeFaces(selector: Selector, member: Subject, reference: Subject): Face[] {
  if (typeof selector !== "object") {
    return /^all$/i.test(String(selector))
      ? member.topology.boundary
      : facesLabelled(String(selector), member, reference);
  }
  const { label, patch, side, where, region } = selector;
  if (label !== undefined) return facesLabelled(String(label), member, reference);
  if (patch !== undefined && side !== undefined) return [faceAt(patch, side, member)];
  if (region !== undefined) throw new InputError("only whole faces can be taken here. Write where for region.");
  if (where === undefined) {
    throw new InputError(
      "face and colour take the faces of a STEP file. On patches use a label, patch with side, where or region.",
    );
  }
  const known = testedFaces.get(reference.model) ?? new Map<string, Face[]>();
  testedFaces.set(reference.model, known);
  const faces = known.get(where) ?? facesWhere(where, reference);
  known.set(where, faces);
  return faces;
}

/** The whole faces of one model that one or more selectors take, each once. */
export function selectFaces(on: Selector | Selector[], place: KeyPath, subject: Subject): Face[] {
  const boundary = new Set(subject.topology.boundary);
  return facesOf(on, place, ({ selector }) => {
    const named = wholeFaces(selector, subject, subject);
    if (!named.some((face) => boundary.has(face))) throw labelInside(named);
    return named.filter((face) => boundary.has(face));
  });
}
