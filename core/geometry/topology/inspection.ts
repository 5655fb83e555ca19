import { InputError } from "../../base/errors.ts";
import { mapTriple, type Triple } from "../../base/triple.ts";
import type { Vector } from "../primitives/vector.ts";
import { breakpoints } from "../splines/knots.ts";
import { type Face, type Model, type Patch, patchOf, SIDES, type SideName } from "../splines/model.ts";
import { facePatch, netCounts } from "../splines/net.ts";
import { type Certificate, certifyPatch } from "../volumes/certify.ts";
import { judgeShape, measurePatch, type PatchMeasure } from "../volumes/check.ts";
import { surfaceAt } from "../volumes/face-points.ts";
import { familyKey } from "./family.ts";
import { findTopology } from "./find.ts";
import { connectedParts } from "./parts.ts";
import type { Interface, Topology } from "./types.ts";

/** A face as a study's `on` names it. */
export interface NamedFace {
  patch: number;
  side: SideName;
}

export interface PatchFacts extends PatchMeasure {
  degrees: Triple<number>;
  elements: Triple<number>;
  controlPoints: Triple<number>;
  rational: boolean;
  jacobian: Certificate;
}

export interface TopologyFacts {
  family: string;
  parts: number[][];
  interfaces: (Omit<Interface, "faces"> & { faces: NamedFace[] })[];
  collapsed: (NamedFace & { to: "point" | "curve" })[];
  /** The centre is the point in the middle of the face's parameters. */
  boundary: (NamedFace & { centre: Vector; labels: string[] })[];
}

/** All that could be learned of a model. A folded one still has its topology, and one that does not conform its patches. */
export interface Inspection {
  errors: string[];
  warnings: string[];
  /** Of a planar model, the area. */
  volume?: number;
  planar?: true;
  patches: PatchFacts[];
  topology?: TopologyFacts;
}

const named = (face: Face): NamedFace => ({ patch: patchOf(face), side: SIDES[face % 6] });

const patchFacts = (patch: Patch): PatchFacts => ({
  degrees: mapTriple(patch.axes, ({ degree }) => degree),
  elements: mapTriple(patch.axes, (axis) => breakpoints(axis).length - 1),
  controlPoints: netCounts(patch.axes),
  rational: patch.weights !== undefined,
  ...measurePatch(patch),
  jacobian: certifyPatch(patch),
});

function topologyFacts(model: Model, topology: Topology): TopologyFacts {
  const labels = Array.from({ length: 6 * model.patches.length }, (): string[] => []);
  for (const { name, faces } of model.labels ?? []) for (const face of faces) labels[face].push(name);
  return {
    family: familyKey(model, topology),
    parts: connectedParts(model.patches.length, topology),
    interfaces: topology.interfaces.map((joint) => ({ ...joint, faces: joint.faces.map(named) })),
    collapsed: topology.collapsed.map(({ face, along }) => ({
      ...named(face),
      to: along[0] && (along[1] || model.planar) ? "point" : "curve",
    })),
    boundary: topology.boundary.map((face) => ({
      ...named(face),
      centre: surfaceAt(facePatch(model.patches[patchOf(face)], face), 0.5, model.planar ? 0 : 0.5).point,
      labels: labels[face],
    })),
  };
}

/** Takes a function that gives the model, so that a fault in reading is reported like any other. */
export function inspectModel(load: () => Model): Inspection {
  const errors: string[] = [];
  const attempt = <T>(step: () => T): T | undefined => {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error.message);
      return undefined;
    }
  };
  const model = attempt(load);
  if (!model) return { errors, warnings: [], patches: [] };
  const patches = model.patches.map(patchFacts);
  const shape = attempt(() => judgeShape(patches));
  const found = attempt(() => findTopology(model));
  return {
    errors,
    warnings: [...(shape?.warnings ?? []), ...(found?.warnings ?? [])],
    volume: shape?.volume,
    ...(model.planar && { planar: true }),
    patches,
    topology: found && topologyFacts(model, found.topology),
  };
}
