import { solveTask } from "../../core/analysis/solve-task.ts";
import { blockModel } from "../../core/geometry/shapes/blocks.ts";
import { uniformKnots } from "../../core/geometry/splines/knots.ts";
import { findTopology } from "../../core/geometry/topology/find.ts";
import { physicsOf } from "../../core/physics/table.ts";
import { buildPlan } from "../../core/spaces/patches/plan/build.ts";
import { soloTeam } from "./engine.ts";

export const [U0, U1, V0, V1, W0, W1] = [0, 1, 2, 3, 4, 5];

export const box = ([a, b, c], blocks = [1, 1, 1]) =>
  blockModel({ blocks, degree: 1, elements: 1, map: (x, y, z) => [a * x, b * y, c * z] });

/** An exact sector of a pipe along z: u is the radius and v the angle. */
export function sector({ inner = 1, outer = 2, angle = Math.PI / 2, length = 0.5, planar = false } = {}) {
  const half = Math.cos(angle / 2);
  const arc = [0, 1, 2].map((k) => [(k * angle) / 2, k === 1 ? half : 1]);
  const rows = [0, length].flatMap((z) =>
    arc.flatMap(([turn, weight]) =>
      [inner, outer].map((radius) => [
        (radius * Math.cos(turn)) / weight,
        (radius * Math.sin(turn)) / weight,
        z,
        weight,
      ]),
    ),
  );
  const patch = {
    axes: [uniformKnots(1, 1), uniformKnots(2, 1), uniformKnots(1, 1)],
    points: Float64Array.from(rows.flatMap((row) => row.slice(0, 3))),
    weights: Float64Array.from(rows, (row) => row[3]),
  };
  return { patches: [patch], ...(planar && { planar }) };
}

export function taskOf(model, problem, { degree = 3, refine = 1, method = "lookup", pieces, ...options } = {}) {
  const whole = { type: "elasticity", young: 1000, poisson: 0.3, ...problem };
  const { topology } = findTopology(model);
  const physics = physicsOf(whole);
  const [fixedFaces, contacts] = [physics.heldFaces(whole), physics.contacts(whole)];
  const plan = buildPlan({ model, topology, degree, refine, method, fixedFaces, contacts });
  return { plan, model, pieces, problem: whole, options };
}

export const solveSolid = (...given) => solveTask(soloTeam(), taskOf(...given), Infinity)[0];

export const measuring = (probes, faces = {}) => ({
  probes: Object.entries(probes).map(([name, at]) => ({ name, patch: at[3] ?? 0, at: at.slice(0, 3) })),
  faces: Object.entries(faces).map(([name, own]) => ({ name, faces: own })),
});
