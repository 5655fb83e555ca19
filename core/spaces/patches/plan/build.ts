import { LRUCache } from "lru-cache";
import { familyKey } from "../../../geometry/topology/family.ts";
import { connectedParts } from "../../../geometry/topology/parts.ts";
import { buildAxis } from "./axis.ts";
import { solutionDegrees } from "./degrees.ts";
import { numberUnknowns } from "./numbering.ts";
import { layoutsOf, type PatchLayout, type Plan, type PlanAxis } from "./plan.ts";
import { checkPlanFits, MOST_SOLVER_BYTES, matrixBytesOf } from "./size.ts";
import { bezierOptionsOf, contactsOf, isFlat, type PlanSpec, planFingerprint, wholeFixedFaces } from "./spec.ts";

/** Slabs are cut no smaller than this many rows, and no finer than gives the model about this many tasks. */
const SLAB_ROWS = 2048;
const TARGET_SLABS = 96;
/** On a smaller or a nearer mesh, a coarse solve costs more than the iterations that it saves. */
const NESTING = { leastLength: 40_000, halvings: 2 };

/** Accuracy control leaves most directions as they were, and an axis that is used again keeps its tables. */
const recent = new LRUCache<string, PlanAxis>({ maxSize: 3000, sizeCalculation: ({ size }) => size });

function sharedAxes(spec: PlanSpec): Pick<Plan, "axes" | "patchAxes"> {
  const degrees = solutionDegrees(spec);
  const axes: PlanAxis[] = [];
  const known = new Map<string, number>();
  const patchAxes = Int32Array.from(
    spec.model.patches.flatMap((patch) => patch.axes),
    (geometry, index) => {
      const [refine, added] = isFlat(spec.model, index) ? [0, []] : [spec.refine, spec.mesh?.knots[index] ?? []];
      const key = `${degrees[index]} ${geometry.degree} ${geometry.knots.join()} ${refine} ${added.join()}`;
      if (!known.has(key)) {
        const axis = (spec.mesh && recent.get(key)) ?? buildAxis(geometry, degrees[index], refine, added);
        if (spec.mesh) recent.set(key, axis);
        known.set(key, axes.push(axis) - 1);
      }
      return known.get(key) as number;
    },
  );
  return { axes, patchAxes };
}

/** A slab writes `degree` planes past each of its ends, so slabs twice that thick can run when every other one does. */
function divideWork(layouts: PatchLayout[], length: number): Int32Array[] {
  const rounds: number[][] = [[], []];
  for (const [patch, layout] of layouts.entries()) {
    const { size, degree } = layout.axes[2];
    const wanted = Math.min(layout.length / SLAB_ROWS, Math.ceil((TARGET_SLABS * layout.length) / length));
    const slabs = Math.max(1, Math.floor(Math.min(wanted, size / (2 * degree))));
    for (let slab = 0; slab < slabs; slab++) {
      rounds[slab % 2].push(patch, Math.floor((size * slab) / slabs), Math.floor((size * (slab + 1)) / slabs));
    }
  }
  return rounds.filter((round) => round.length > 0).map((round) => Int32Array.from(round));
}

export function buildPlan(spec: PlanSpec): Plan {
  checkPlanFits(spec);
  const { model, topology } = spec;
  const space = sharedAxes(spec);
  const layouts = layoutsOf(space);
  const length = layouts.reduce((sum, layout) => sum + layout.length, 0);
  const parts = new Int32Array(layouts.length);
  connectedParts(layouts.length, topology).forEach((patches, part) => {
    for (const patch of patches) parts[patch] = part;
  });
  const [fixedFaces, contacts] = [wholeFixedFaces(spec), contactsOf(spec)];
  const bonded = numberUnknowns(layouts, length, topology, fixedFaces);
  const parted = {
    ...topology,
    interfaces: topology.interfaces.filter((joint) => !contacts.includes(joint)),
    boundary: [...topology.boundary, ...contacts.flatMap(({ faces }) => faces)],
  };
  const nested = !spec.mesh && spec.refine >= NESTING.halvings && length >= NESTING.leastLength;
  return {
    fingerprint: planFingerprint(spec),
    family: familyKey(model, topology),
    method: spec.method,
    bezier: bezierOptionsOf(spec),
    unstorable: matrixBytesOf(space) > 2 * MOST_SOLVER_BYTES,
    boundaryFaces: topology.boundary.length,
    ...space,
    offsets: Int32Array.from([...layouts.map((layout) => layout.offset), length]),
    parts,
    ...(contacts.length > 0 ? numberUnknowns(layouts, length, parted, fixedFaces) : bonded),
    rounds: divideWork(layouts, length),
    ...(contacts.length > 0 && { contacts: { interfaces: contacts, bonded } }),
    ...(nested && { coarse: buildPlan({ ...spec, refine: spec.refine - NESTING.halvings }) }),
  };
}
