import { constantField, type Field, sumOf } from "../../base/field.ts";
import type { Result } from "../../physics/seam/problem.ts";
import { physicsOf } from "../../physics/table.ts";
import type { ScalarSolution } from "../../spaces/scalar-system.ts";
import type { Space } from "../../spaces/space.ts";
import type { VectorSolution, VectorSystem } from "../../spaces/vector-system.ts";
import { Doubtful, type Parameters, type Posed, type Sweep } from "./sweep.ts";

/** A vector field holds its three components one after another. */
export type Solution = Omit<ScalarSolution & VectorSolution, "flows"> & { flows?: Map<number, unknown> };

function refuse(): never {
  throw new Doubtful("the physics needs more than one linear solve");
}

/** A space with some of its methods replaced. */
export const altered = (space: Space, own: Partial<Space>): Space =>
  new Proxy(space, {
    get(target, key) {
      const member = Reflect.get(own, key) ?? Reflect.get(target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });

export const solveOn = ({ problem, options }: Sweep, space: Space, parameters: Parameters): Result =>
  physicsOf(problem).solve(space, [{ ...problem, parameters }], options)[0];

export const thirdsOf = (field: Float64Array): ReturnType<VectorSystem["componentsOf"]> => {
  const length = field.length / 3;
  return [field.subarray(0, length), field.subarray(length, 2 * length), field.subarray(2 * length)];
};

/** Runs a case's physics on `space`, but with `solve` in place of its one linear solve. */
export function solveThrough(
  sweep: Sweep,
  space: Space,
  parameters: Parameters,
  solve: (posed: Posed) => Solution,
): Result {
  let solves = 0;
  const once = (posed: Posed): Solution => (solves++ > 0 ? refuse() : solve(posed));
  const review = (): void => {};
  const standIn = altered(space, {
    frame: refuse,
    scalarSystem: (equation) =>
      equation.mass
        ? refuse()
        : { review, solve: (loading) => once({ kind: "scalar", equation, loading }) as ScalarSolution },
    vectorSystem: (equation) => {
      const system: Partial<VectorSystem> = {
        ...{ review, componentsOf: thirdsOf },
        solve: (loading) => once({ kind: "vector", equation, loading }) as VectorSolution,
      };
      return equation.density ? refuse() : (system as VectorSystem);
    },
  });
  return solveOn(sweep, standIn, parameters);
}

const STOP = Symbol("posed");

/** What a case's physics would solve. */
export function pose(sweep: Sweep, space: Space, parameters: Parameters): Posed {
  let found: Posed | undefined;
  try {
    solveThrough(sweep, space, parameters, (posed) => {
      found = posed;
      throw STOP;
    });
  } catch (error) {
    if (error !== STOP) throw error;
  }
  return found ?? refuse();
}

/** The problem for the solution less `level`. Errors of interpolation then scale with its range, not with its zero. */
export function lowered(posed: Posed, level: number): Posed {
  if (posed.kind === "vector" || level === 0) return posed;
  const lower = (field: Field): Field => sumOf(field, constantField(-level));
  const { loading } = posed;
  return {
    ...posed,
    loading: { ...loading, values: loading.values.map(lower), ambients: loading.ambients.map(lower) },
  };
}
