import { secondsSince } from "../../base/clock.ts";
import type { Field } from "../../base/field.ts";
import { productOf, stateField } from "../../base/field.ts";
import type { NodeValues } from "../../formats/results/output-field.ts";
import { norm } from "../../geometry/primitives/vector.ts";
import type { Functional } from "../../spaces/solve-request.ts";
import type { Fields, KeptField, Space } from "../../spaces/space.ts";
import type { FaceDirection, VectorLoading, VectorSolution, VectorSystem } from "../../spaces/vector-system.ts";
import type { Result, SolveOptions } from "../seam/problem.ts";
import type { StressDetails } from "./compare.ts";
import type { ElasticFigures } from "./figures.ts";
import { measurePoints, measureSupports } from "./figures.ts";
import { forcesOf, supportsOf, thermalStrainOf } from "./loads.ts";
import type { Law } from "./material.ts";
import { lawOf } from "./material.ts";
import type { ElasticProblem } from "./problem.ts";
import { refuseFreeMotion } from "./rigid-motions.ts";
import { causesAt, peakWarning, probeWarning } from "./singularities.ts";
import { DISPLACEMENT, lengthsAt, stressesAt, vonMisesOf } from "./stress.ts";

export const ELASTIC_OBJECTIVES: Record<string, Functional> = { energy: "energy", volume: "volume" };

/** Shares of the stress that the heating, or the displacement, would cause in a body held fast. */
const THERMAL_NOISE = 1e-2;
const MOTION_NOISE = 1e-5;

export function keptFields(space: Space, fields: Fields): Record<string, KeptField> | undefined {
  const entries = Object.entries(fields).map(([name, field]) => [name, space.keep(field)]);
  return entries.every(([, kept]) => kept) ? Object.fromEntries(entries) : undefined;
}

/** A held solid with its matrix, which serves problems that differ only in their loads. */
export class StressAnalysis {
  readonly #space: Space;
  readonly #law: Law;
  readonly #held: FaceDirection[];
  readonly #system: VectorSystem;

  constructor(space: Space, problem: ElasticProblem) {
    this.#space = space;
    this.#law = lawOf(problem, space.bodies, space.planar);
    this.#held = supportsOf(problem, space.planar).held;
    refuseFreeMotion(space, this.#held);
    this.#system = space.vectorSystem({ lambda: this.#law.lambda, mu: this.#law.mu, held: this.#held });
  }

  /** `temperature` is a solved field of the same space. */
  solve(problem: ElasticProblem, options: SolveOptions, temperature?: Float64Array): Result<ElasticFigures> {
    const start = performance.now();
    const [space, law, system] = [this.#space, this.#law, this.#system];
    const { measures, metres = 1, gradients: objectives = [] } = problem;
    const thermalStrain = thermalStrainOf(problem, space.bodies, temperature && stateField(temperature));
    const dilation = thermalStrain?.map((strain, body) => productOf(law.bulk[body], strain));
    const loading = { ...forcesOf(space, problem), dilation };
    const gradients = objectives.map((name) => ELASTIC_OBJECTIVES[name]);
    const solution = system.solve(loading, { ...options, flows: (measures?.faces.length ?? 0) > 0, gradients });
    system.review(loading, solution.field);

    const names = DISPLACEMENT.slice(0, space.planar ? 2 : 3);
    const components = system.componentsOf(solution.field);
    const displacement: Fields = Object.fromEntries(names.map((name, axis) => [name, components[axis]]));
    const fields = { ...displacement, ...(temperature && { temperature }) };
    const stress = (nodes: NodeValues): Float64Array => stressesAt(nodes, names, law, thermalStrain);
    const highest = space.peakOf(fields, (nodes) => vonMisesOf(stress(nodes)));
    const peak = { place: highest.place, causes: highest.site && causesAt(highest.site, problem, this.#held) };
    const heldFast = this.#energyHeldFast(dilation, thermalStrain);
    const energy = Math.max(0, solution.energy - solution.dilationWork + heldFast);
    const warnings = [...space.warnings];
    const figures: ElasticFigures = {
      ...space.facts,
      maxDisplacement: space.peakOf(displacement, (nodes) => lengthsAt(nodes, names)).value,
      ...{ maxVonMises: highest.value, energy: energy * metres ** 3 },
      ...{ iterations: solution.iterations, residual: solution.residual },
      ...(measures && {
        points: measurePoints(space, fields, measures.probes, { names, stress }, warnings),
        faces: measureSupports(space, measures.faces, solution.flows, metres),
      }),
    };
    const scales = this.#scales(solution, figures, heldFast, metres);
    const singular = this.#singularProbes(problem, loading);
    const details: StressDetails = { peak, singular: [...singular.keys()], accuracy: options.accuracy, ...scales };
    for (const [name, causes] of singular)
      if (Number(figures.points?.[name]?.vonMises) > scales.noise.stress) warnings.push(probeWarning(name, causes));
    // With no second mesh to show growth, the place alone must tell.
    if (options.accuracy === undefined && peak.causes?.length && highest.value > details.noise.stress)
      warnings.push(peakWarning(peak));
    const kept = options.field ? keptFields(space, displacement) : undefined;
    const slopes = objectives.toSorted().map((name) => {
      const factor = name === "energy" ? metres ** 3 : 1;
      return [name, solution.gradients?.[ELASTIC_OBJECTIVES[name]]?.map((each) => each.map((slope) => factor * slope))];
    });
    return {
      ...{ figures, warnings, details },
      ...(solution.gradients && { gradients: Object.fromEntries(slopes) }),
      ...(kept && { fields: kept }),
      ...(solution.system && { system: solution.system }),
      seconds: { ...solution.seconds, total: secondsSince(start) },
    };
  }

  /** The probes at which the exact stress has no value, with the causes. */
  #singularProbes(problem: ElasticProblem, { tractions }: VectorLoading): Map<string, string[]> {
    const probes = problem.measures?.probes ?? [];
    const causes = this.#space.sitesOf(probes).map((site) => causesAt(site, problem, this.#held, tractions));
    return new Map(probes.flatMap(({ name }, at) => (causes[at].length > 0 ? [[name, causes[at]]] : [])));
  }

  /** What the thermal strain stores where nothing moves. */
  #energyHeldFast(dilation: Field[] | undefined, strain: Field[] | undefined): number {
    if (!dilation || !strain) return 0;
    const work = this.#space.integrate(dilation.map((field, body) => productOf(field, strain[body])));
    return (this.#law.planeStress ? 1 : 1.5) * work;
  }

  #scales(
    { flows }: VectorSolution,
    { volume, energy, maxDisplacement }: ElasticFigures,
    heldFast: number,
    metres: number,
  ): Pick<StressDetails, "typicalStress" | "typicalForce" | "noise"> {
    const mu = this.#space.integrate(this.#law.mu) / volume;
    const stressOf = (stored: number): number => Math.sqrt((4 * mu * stored) / (volume * metres ** 3));
    const floor =
      metres ** 3 * (THERMAL_NOISE ** 2 * heldFast + MOTION_NOISE ** 2 * mu * maxDisplacement ** 2 * Math.cbrt(volume));
    const stored = Math.max(energy, floor);
    const carried = maxDisplacement > 0 ? (2 * stored) / (maxDisplacement * metres) : 0;
    return {
      typicalStress: stressOf(energy),
      typicalForce: Math.max(carried, ...[...(flows?.values() ?? [])].map((force) => norm(force) * metres ** 2)),
      noise: { energy: floor, stress: stressOf(floor) },
    };
  }
}

export function solveStress(space: Space, problems: ElasticProblem[], options: SolveOptions): Result<ElasticFigures>[] {
  const analysis = new StressAnalysis(space, problems[0]);
  return problems.map((problem) => analysis.solve(problem, options));
}
