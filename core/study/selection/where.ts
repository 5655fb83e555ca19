import { InputError } from "../../base/errors.ts";
import { compileExpression } from "../../base/expression/compile.ts";
import type { Expression } from "../../base/expression/tree.ts";
import type { Field } from "../../base/field.ts";
import { quote } from "../../base/text.ts";
import { type Box, boundingBox, union } from "../../geometry/primitives/box.ts";
import { Cutter } from "../../geometry/regions/cutter.ts";
import { evaluatePatch } from "../../geometry/splines/evaluate.ts";
import { breakpoints, type KnotVector } from "../../geometry/splines/knots.ts";
import { describeFace, type Face, type Model, type Patch, patchOf } from "../../geometry/splines/model.ts";
import { facePatch } from "../../geometry/splines/net.ts";
import { compositeGaussRule } from "../../numerics/gauss.ts";
import { projectionOf, type Subject } from "./subject.ts";
import { testOn } from "./tests.ts";

/** Samples keep this far inside a face's edges, so that `z > 1e-6` takes a wall that stands on z = 0. */
const MARGIN = 1e-3;
/** The edges of a fitted face wander about those of the input surface. */
const FITTED_MARGIN = 0.04;
const EVEN_SAMPLES = 33;

type Move = (points: Float64Array) => void;
type Sampler = (axis: KnotVector, margin: number) => Float64Array;

/** Evenly spread parameters, and more in every knot span, however short. */
const allOver: Sampler = (axis, margin) => {
  const even = Array.from({ length: EVEN_SAMPLES }, (_, at) => at / (EVEN_SAMPLES - 1));
  const inSpans = compositeGaussRule(breakpoints(axis), axis.degree + 1).points;
  return Float64Array.from([...even, ...inSpans], (t) => Math.min(1 - margin, Math.max(margin, t))).sort();
};

const few: Sampler = (_, margin) => Float64Array.of(margin, 0.5, 1 - margin);

function holdsAt(test: Field, { axes, ...net }: Patch, sampler: Sampler, margin: number, move?: Move): Float64Array {
  const { points } = evaluatePatch({ axes, ...net }, [sampler(axes[0], margin), sampler(axes[1], margin), [0]]);
  move?.(points);
  const [x, y, z] = [0, 1, 2].map((axis) => new Float64Array(points.length / 3).map((_, at) => points[3 * at + axis]));
  const holds = new Float64Array(x.length);
  test.evaluate({ x, y, z }, holds);
  return holds;
}

export const boxOf = ({ patches }: Model): Box => union(patches.map(({ points }) => boundingBox(points)));

const surfaceOf = ({ patches }: Model, face: Face): Patch => facePatch(patches[patchOf(face)], face);

/** Whether a test holds all over a face, after `move`. */
function judgeOf(test: Expression, subject: Subject, move?: Move): (face: Face) => boolean {
  const field = compileExpression(test);
  const cutter = new Cutter([test], boxOf(subject.model));
  const project = move ? undefined : projectionOf(subject);
  return (face) => {
    const surface = surfaceOf(subject.model, face);
    move?.(surface.points);
    const holds = (margin: number, onto?: Move): boolean =>
      [few, allOver].every((sampler) => holdsAt(field, surface, sampler, margin, onto).every(Boolean));
    const outcome = cutter.outcomeIn(boundingBox(surface.points));
    return (outcome === undefined ? holds(MARGIN) : outcome === "1") || (!!project && holds(FITTED_MARGIN, project));
  };
}

export function facesWhere(text: string, subject: Subject): Face[] {
  const test = testOn(subject.model, text);
  const { model, topology } = subject;
  const faces = topology.boundary.filter(judgeOf(test, subject));
  if (faces.length > 0) return faces;
  const [field, project] = [compileExpression(test), projectionOf(subject)];
  const partly = topology.boundary.find((face) =>
    holdsAt(field, surfaceOf(model, face), allOver, MARGIN, project).some(Boolean),
  );
  const cause =
    partly === undefined
      ? "It holds nowhere on the boundary: check the units, and allow for rounding"
      : `It must hold all over a face, and holds on only part of ${describeFace(partly)}. To take that part, write region for where`;
  throw new InputError(`where ${quote(text)} matches no face. ${cause}.`);
}

/** Stretches points from one box to another. */
const stretching =
  (from: Box, to: Box): Move =>
  (points) => {
    for (let at = 0; at < points.length; at++) {
      const c = at % 3;
      points[at] = to.low[c] + ((points[at] - from.low[c]) * (to.high[c] - to.low[c])) / (from.high[c] - from.low[c]);
    }
  };

/**
 * A warning where a test, which took `faces` on the reference, points at other faces of a member. A change of size or
 * place explains much: the test is also tried on the member stretched to the reference's box.
 */
export function driftOf(text: string, faces: Face[], member: Subject, reference: Subject): string | undefined {
  const [test, taken, { boundary }] = [testOn(member.model, text), new Set(faces), member.topology];
  const judge = judgeOf(test, member);
  const others = boundary.filter((face) => !taken.has(face) && judge(face));
  if (others.length === 0 && faces.some(judge)) return undefined;
  const resized = boundary.filter(judgeOf(test, member, stretching(boxOf(member.model), boxOf(reference.model))));
  if (resized.length === taken.size && resized.every((face) => taken.has(face))) return undefined;
  const other = others[0] ?? (resized.some((face) => taken.has(face)) ? undefined : resized[0]);
  if (other === undefined) return undefined;
  return `where ${quote(text)} would take other faces on this model, such as ${describeFace(other)}, than on its family's reference, whose faces were used. To test each model by itself, write region for where.`;
}
