import { InputError } from "../base/errors.ts";
import { percent, type Vector, vectorAt } from "../geometry/primitives/vector.ts";
import { type Model, patchOf } from "../geometry/splines/model.ts";
import { TriangleTree } from "../geometry/surfaces/triangle-tree.ts";
import type { Anchors, Surface } from "../geometry/surfaces/types.ts";
import type { Certificate } from "../geometry/volumes/certify.ts";
import { signedVolume } from "../geometry/volumes/volume.ts";
import { fillInterior } from "./mapping/interior-map.ts";
import { sampleRegion } from "./mapping/mean-value-map.ts";
import { checkGenus, checkHandedness, landAnchors } from "./partition/check-anchors.ts";
import { type Partition, partitionSurface } from "./partition/partition.ts";
import { relaxPaths } from "./partition/path-relaxation.ts";
import { remesh } from "./partition/remesh.ts";
import { fitQuad } from "./spline-fit/least-squares.ts";
import type { FitPlan } from "./spline-fit/plan.ts";
import { areasOf } from "./spline-fit/point-cloud.ts";
import { enclosedVolume, measureDistances } from "./spline-fit/quality.ts";
import { patchesOf, untangle } from "./spline-fit/untangle.ts";
import { BoundaryMesh, sampleCount } from "./template/boundary-nets.ts";
import { describePlace, type Frame, frameOf, intoFrame, outOfFrame } from "./template/unit-frame.ts";

export { type FitPlan, planFit } from "./spline-fit/plan.ts";
export type { FitOptions } from "./template/options.ts";

/** Changes whenever the same input would give another volume. Keys cached fits. */
export const FIT_VERSION = 3;

export interface FitQuality {
  /** Between the volume's boundary and the surface, both ways, as shares of the surface's bounding-box diagonal. */
  rmsDistance: number;
  maxDistance: number;
  /** |volume / the surface's volume - 1|. */
  volumeError: number;
  minScaledJacobian: number;
}

export interface Fit {
  model: Model;
  quality: FitQuality;
  /** The surface, remeshed and cut along the paths, and for each triangle its face of the template: 6 · block + side. */
  partition: { surface: Surface; regions: Int32Array };
}

/** A volume that is anywhere farther from its surface than this share of the diagonal is another shape. */
const MAX_DISTANCE = 0.05;
/** The mesh that is partitioned is about as fine as the control nets, up to this many squares a quad. */
const MAX_CELLS_A_QUAD = 150;
const MIN_CELLS_A_QUAD = 10;
/** A wire has hardly any area, and would otherwise be cut without end. */
const MIN_EDGE = 1e-3;

function cutSurface({ layout, quads }: FitPlan, surface: TriangleTree, anchors: Map<number, Vector>): Partition {
  const area = areasOf(surface).reduce((sum, part) => sum + part);
  const cells = quads.reduce((sum, { ids }) => sum + Math.min(MAX_CELLS_A_QUAD, ids.length + MIN_CELLS_A_QUAD), 0);
  const size = Math.max(MIN_EDGE, Math.sqrt(area / cells));
  const partition = partitionSurface(remesh(surface, anchors, size), layout);
  relaxPaths(partition, layout);
  return partition;
}

/** The control points as the paper's steps give them. They may fold. */
function firstPoints({ pointCount, quads, fitters, nets, maps }: FitPlan, partition: Partition): Float64Array {
  const points = new Float64Array(3 * pointCount).fill(Number.NaN);
  for (const [quad, net] of quads.entries())
    fitQuad(
      net,
      fitters,
      sampleRegion(
        partition,
        quad,
        net.axes.map((axis) => sampleCount(axis)),
      ),
      points,
    );
  fillInterior(nets, maps, new BoundaryMesh(quads).follow(points).vertices, points);
  return points;
}

const REMEDY = "check the anchors there, or use more elements or a template that follows the shape more closely";

function requireCertified(certificates: Certificate[], frame: Frame): void {
  for (const [block, certificate] of certificates.entries()) {
    if (certificate.certified && certificate.sign > 0) continue;
    const fault = certificate.certified ? "is inside out" : `folds near ${describePlace(frame, certificate.place)}`;
    throw new InputError(
      `block ${block + 1} of the template (patch ${block}) ${fault}, and could not be untangled; ${REMEDY}`,
    );
  }
}

/** A spline volume of the plan's topology that fills the surface, with a Jacobian that is proved positive. */
export function fitSurface(plan: FitPlan, surface: Surface, anchors: Anchors): Fit {
  const { layout, nets, quads } = plan;
  checkGenus(surface, layout);
  const frame = frameOf(surface.vertices, surface.triangles);
  const tree = new TriangleTree({ vertices: intoFrame(frame, surface.vertices), triangles: surface.triangles });
  const inOrder = [...anchors].sort(([a], [b]) => a - b);
  const landed = landAnchors(
    new Map(inOrder.map(([node, point]) => [node, vectorAt(intoFrame(frame, point), 0)])),
    tree,
    frame,
  );
  checkHandedness(landed, layout);
  const partition = cutSurface(plan, tree, landed);
  const points = firstPoints(plan, partition);
  const certificates = untangle(plan, tree, points);
  requireCertified(certificates, frame);
  const { rms, farthest, place, quad } = measureDistances(tree, quads, points);
  if (!(farthest <= MAX_DISTANCE)) {
    const block = patchOf(layout.faces[quad]);
    throw new InputError(
      `block ${block + 1} of the template (patch ${block}) misses the surface by ${percent(farthest)} of the diagonal ` +
        `near ${describePlace(frame, place)}, and the limit is ${percent(MAX_DISTANCE)}; ${REMEDY}`,
    );
  }
  const volume = patchesOf(nets, points).reduce((sum, patch) => sum + signedVolume(patch), 0);
  const cut = partition.mesh.compact().surface;
  return {
    model: { patches: patchesOf(nets, outOfFrame(frame, points)), declaredInterfaces: plan.interfaces },
    quality: {
      rmsDistance: rms,
      maxDistance: farthest,
      volumeError: Math.abs(volume / enclosedVolume(tree.surface) - 1),
      minScaledJacobian: certificates.reduce((least, { minScaledJacobian }) => Math.min(least, minScaledJacobian), 1),
    },
    partition: {
      surface: { vertices: outOfFrame(frame, cut.vertices), triangles: cut.triangles },
      regions: Int32Array.from(partition.mesh.labels, (label) => layout.faces[label]),
    },
  };
}
