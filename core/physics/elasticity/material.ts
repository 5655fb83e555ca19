import { InputError } from "../../base/errors.ts";
import type { Field, Formula } from "../../base/field.ts";
import { combined } from "../../base/field.ts";
import { formatNumber } from "../../geometry/primitives/vector.ts";
import { bodyFields } from "../seam/formulas.ts";
import { propertyOf } from "../seam/materials.ts";
import type { Problem } from "../seam/problem.ts";
import type { StressSettings } from "./problem.ts";
import { ELASTIC_FORMULAS } from "./problem.ts";

/** Hooke's law: stress = (lambda div u - bulk · thermal strain) I + 2 mu ε(u). Lists have one field for each body. */
export interface Law {
  lambda: Field[];
  mu: Field[];
  bulk: Field[];
  /** The stress along z is then zero, and the law holds for x and y alone. */
  planeStress: boolean;
}

type Solid = Problem<StressSettings, unknown>;

export function propertyFields(
  problem: Solid,
  key: "young" | "poisson" | "density" | "expansion",
  bodies: number,
): Field[] {
  const formulas = propertyOf<typeof key, Formula | Formula[]>(problem, key);
  if (formulas === undefined) throw new InputError(`physics.${key} is missing; give it, or name a material`);
  return bodyFields(formulas, ELASTIC_FORMULAS[key], bodies, problem.parameters);
}

function compressible(ratio: number): number {
  if (ratio < 0.5) return ratio;
  throw new InputError(`the Poisson ratio is ${formatNumber(ratio, 4)}, but it must be above -1 and below 0.5`);
}

export function lawOf(problem: Solid, bodies: number, planar: boolean): Law {
  const [young, poisson] = (["young", "poisson"] as const).map((key) => propertyFields(problem, key, bodies));
  const planeStress = planar && problem.plane !== "strain";
  const modulus = (factor: (ratio: number) => number): Field[] =>
    young.map((field, body) => combined(field, poisson[body], (value, ratio) => value * factor(compressible(ratio))));
  const stiffening = planeStress ? 1 : 2;
  return {
    lambda: modulus((ratio) => ratio / ((1 + ratio) * (1 - stiffening * ratio))),
    mu: modulus((ratio) => 0.5 / (1 + ratio)),
    bulk: modulus((ratio) => 1 / (1 - stiffening * ratio)),
    planeStress,
  };
}

/** Whether these bodies are given the same stiffness and expansion. */
export const alike = (problem: Solid, bodies: number[]): boolean =>
  (["young", "poisson", "expansion"] as const).every((key) => {
    const formulas = propertyOf(problem, key);
    return !Array.isArray(formulas) || bodies.every((body) => formulas[body] === formulas[bodies[0]]);
  });
