import { solveTask } from "../../core/analysis/solve-task.ts";
import { blockModel } from "../../core/geometry/shapes/blocks.ts";
import { findTopology } from "../../core/geometry/topology/find.ts";
import { createMemory } from "../../core/numerics/kernels/heap.ts";
import { compileKernels, instantiateKernels } from "../../core/numerics/kernels/kernels.ts";
import { Team } from "../../core/numerics/threads/team.ts";
import { fixedFacesOf } from "../../core/physics/heat/problem.ts";
import { buildPlan } from "../../core/spaces/patches/plan/build.ts";

const memory = createMemory();
const kernels = instantiateKernels(compileKernels(), memory);

/** A team of this thread alone, on memory that is full of NaN wherever it has been used, to expose stale reads. */
export function soloTeam() {
  new Float64Array(memory.buffer, 64).fill(Number.NaN);
  return new Team(kernels, memory);
}

export const WAVE = "sin(2*x)*cos(3*y)*exp(z)";

export const bend = (x, y, z) => [x + 0.15 * Math.sin(2 * y + z), y + 0.2 * x * z, z + 0.1 * Math.cos(2 * x) * (1 + y)];

export const bentBlocks = (blocks = [2, 1, 1], degree = 2, elements = 1) =>
  blockModel({ blocks, degree, elements, map: bend });

/** By default the wave, with the whole boundary held at it. `problem` may be a function of the boundary's faces. */
export function heatTask(model, { degree = 2, refine = 1, method = "lookup", bezier, problem = {}, ...options } = {}) {
  const { topology } = findTopology(model);
  const given = typeof problem === "function" ? problem(topology.boundary) : problem;
  const boundary = [{ faces: topology.boundary, temperature: given.exact ?? WAVE }];
  const whole = { conductivity: 1, source: `12*${WAVE}`, exact: WAVE, boundary, ...given };
  const plan = buildPlan({ model, topology, degree, refine, method, bezier, fixedFaces: fixedFacesOf(whole) });
  return { plan, model, problem: whole, options };
}

export const solveHere = (model, settings) => solveTask(soloTeam(), heatTask(model, settings), Infinity)[0];

export const figuresOf = (model, settings) => solveHere(model, settings).figures;

export const relativeGap = (value, reference) => Math.abs(value / reference - 1);
