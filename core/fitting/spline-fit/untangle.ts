import { type Patch, patchOf } from "../../geometry/splines/model.ts";
import type { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import { type Certificate, certifyPatch } from "../../geometry/volumes/certify.ts";
import { Minimizer, type Objective } from "../../numerics/minimize.ts";
import { type BlockNet, gather } from "../template/control-nets.ts";
import { AnchorConstraint } from "./anchor-constraint.ts";
import { Distortion } from "./distortion.ts";
import { JacobianSamples } from "./jacobian-samples.ts";
import { markAround, smoothMarked } from "./laplacian-smoothing.ts";
import type { FitPlan } from "./plan.ts";
import { SurfaceDistance } from "./surface-distance.ts";

/** The RMS distance from the surface that costs as much as a unit of distortion. */
const TOLERANCE = 0.0015;
/** The surface pulls gently at first, so that the nets lose their knots before they take on its detail. */
const FIRST_PULL = 0.01;
const PULL_GROWTH = 2;
const STEPS = 20;
const ROUNDS = 10;
const REPAIRS = 8;
const ROUNDS_A_REPAIR = 3;
/** A block that keeps folding is pulled less, since a sound volume matters more than its last detail. */
const YIELD = 0.3;
const SMOOTHING_PASSES = 6;
const FIRST_EPSILON = 1;
const MAX_REOPENING = 0.2;
const LAST_EPSILON = 1e-4;
/** Each round leaves this share of the worst corner's divisor. */
const TIGHTENING = 0.3;
const STEEPNESS = 0.02;

export const patchesOf = (nets: BlockNet[], points: Float64Array): Patch[] =>
  nets.map(({ axes, ids }) => ({ axes, points: gather(points, ids) }));

/** Garanzha's schedule for ε. The cubic term comes in only as the corners open, since it would swamp all else in a fold. */
function tighten(distortion: Distortion, points: Float64Array): void {
  const reached = distortion.lowest;
  distortion.evaluate(points, new Float64Array(points.length));
  const { lowest, epsilon } = distortion;
  const divisor = (TIGHTENING * (lowest + Math.hypot(lowest, epsilon))) / 2;
  // A fold that is new since the descent would meet a barrier too steep to climb.
  const floor = lowest < reached ? Math.min(-lowest, MAX_REOPENING) : 0;
  distortion.epsilon = Math.max(LAST_EPSILON, floor, 2 * Math.sqrt(divisor * Math.max(0, divisor - lowest)));
  distortion.steepness = lowest > 0 ? Math.min(STEEPNESS, 4 * lowest * lowest) : 0;
}

/** Moves the control points until every block is proved free of folds, or the repairs run out. */
export function untangle({ nets, quads, layout }: FitPlan, surface: TriangleTree, points: Float64Array): Certificate[] {
  const sampleSets = nets.map((net) => new JacobianSamples(net, points, 1 / nets.length));
  const distortion = new Distortion(sampleSets);
  const distance = new SurfaceDistance(surface, quads, points);
  const terms = [distortion, distance, new AnchorConstraint(quads, points)];
  const minimizer = new Minimizer(points.length);
  const objective: Objective = (trial, gradient, stiffness) =>
    terms.reduce((sum, term) => sum + term.evaluate(trial, gradient, stiffness), 0);
  const runRound = (pull: number): void => {
    distance.match(points, Math.min(1, pull) / TOLERANCE ** 2);
    minimizer.descend(objective, points, STEPS);
    for (const sampleSet of sampleSets) sampleSet.survey(points);
    tighten(distortion, points);
  };
  distortion.epsilon = FIRST_EPSILON;
  for (let round = 0; round < ROUNDS; round++) runRound(FIRST_PULL * PULL_GROWTH ** round);
  const failures = nets.map(() => 0);
  for (let repair = 0; ; repair++) {
    for (let extra = 0; extra < ROUNDS_A_REPAIR && distortion.lowest <= 0; extra++) runRound(1);
    const certificates = patchesOf(nets, points).map(certifyPatch);
    if (repair === REPAIRS || certificates.every(({ certified }) => certified)) return certificates;
    const marked = new Uint8Array(points.length / 3);
    for (const [block, certificate] of certificates.entries()) {
      if (certificate.certified) continue;
      sampleSets[block].addFailure(certificate.parameter);
      // A first, slight fold needs only to be sampled.
      if (failures[block]++ === 0 && certificate.minScaledJacobian > 0) continue;
      markAround(nets[block], certificate.parameter, 2 + Math.floor(failures[block] / 3), marked);
      for (const [quad, face] of layout.faces.entries()) if (patchOf(face) === block) distance.grips[quad] *= YIELD;
    }
    smoothMarked(nets, marked, SMOOTHING_PASSES, points);
    tighten(distortion, points);
    for (let left = ROUNDS_A_REPAIR - 1; left >= 0; left--) runRound(PULL_GROWTH ** -left);
  }
}
