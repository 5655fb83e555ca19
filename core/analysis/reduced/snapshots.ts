import { InputError } from "../../base/errors.ts";
import type { Result } from "../../physics/seam/problem.ts";
import { physicsOf } from "../../physics/table.ts";
import type { LinearView, Viewable } from "../../spaces/linear-view.ts";
import type { ScalarSystem } from "../../spaces/scalar-system.ts";
import type { Space } from "../../spaces/space.ts";
import type { VectorSystem } from "../../spaces/vector-system.ts";
import type { TaskResult } from "../task.ts";
import { joined } from "./joined.ts";
import { altered, lowered, solveOn } from "./posing.ts";
import type { Parameters, Posed, Sweep } from "./sweep.ts";

export interface TrainingCase {
  parameters: Parameters;
  level: number;
}

/** What a full solve on the sweep's mesh teaches. */
export interface Snapshot {
  /** The solution less its level and its held values, over `size`. */
  free: Float64Array;
  /** Where some held value differs from the level. */
  lift?: Float64Array;
  /** The solution as a reduced answer has it. */
  field: Float64Array;
  /** What errors in it are measured by: its range, or the largest displacement. */
  size: number;
  /** Without fields. */
  result: Result;
  meshError: number;
  /** The case's own result, on whatever mesh it needs. */
  final?: TaskResult;
}

/** A scalar or a vector system with its loading. */
interface Loaded {
  view(): LinearView<number | number[]>;
  componentsOf(field: Float64Array): Float64Array[];
}

function loaded(system: ScalarSystem | VectorSystem, { loading }: Posed): Loaded {
  return {
    view: () => (system as unknown as Viewable<unknown, number | number[]>).view(loading),
    componentsOf: (field) => ("componentsOf" in system ? system.componentsOf(field) : [field]),
  };
}

export const loadedSystem = (space: Space, posed: Posed): Loaded =>
  loaded(posed.kind === "scalar" ? space.scalarSystem(posed.equation) : space.vectorSystem(posed.equation), posed);

/** A range this small a share of the values themselves is rounding. */
const LEAST_RANGE = 1e-7;

export function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}

/** Solves a case on a space, and notes what was solved. */
function observe(sweep: Sweep, space: Space, { parameters, level }: TrainingCase): Omit<Snapshot, "meshError"> {
  const seen: { system: ScalarSystem | VectorSystem; posed: Posed; solution: Float64Array }[] = [];
  const noting = <System extends ScalarSystem | VectorSystem>(system: System, posed: object): System => {
    const review = system.review.bind(system) as (loading: unknown, field: Float64Array) => void;
    system.review = (loading: unknown, solution: Float64Array): void => {
      review(loading, solution);
      seen.push({ system, solution, posed: { ...posed, loading } as Posed });
    };
    return system;
  };
  const warnings = space.warnings.length;
  const watched = altered(space, {
    scalarSystem: (equation) => noting(space.scalarSystem(equation), { kind: "scalar", equation }),
    vectorSystem: (equation) => noting(space.vectorSystem(equation), { kind: "vector", equation }),
  });
  const result = solveOn(sweep, watched, parameters);
  if (seen.length !== 1 || space.warnings.length > warnings) throw new InputError("only a full solve can speak for it");
  const posed = lowered(seen[0].posed, level);
  const system = loaded(seen[0].system, posed);
  const [free, field] = [seen[0].solution.slice(), joined(system.componentsOf(seen[0].solution))];
  const { min, max } = physicsOf(sweep.problem).mainField.keys;
  const [low, high] = [min, max].map((key): number => (key ? Reflect.get(result.figures, key) : 0));
  const size = Math.max(high - low, LEAST_RANGE * Math.max(high, -low));
  sweep.team.meet();
  const held = !sweep.weak && posed.loading.values.some(({ constant }) => constant !== 0);
  const lift = held ? system.view().lift.slice() : undefined;
  for (let at = 0; at < free.length; at++) free[at] = size > 0 ? (free[at] - level - (lift ? lift[at] : 0)) / size : 0;
  return { free, lift, field, size, result };
}

export const largestChange = ({ problem }: Sweep, rough: Result, exact: Result): number =>
  Math.max(0, ...Object.values(physicsOf(problem).compare(rough, exact).changes));

/** A full solve under accuracy control. A team call. */
export function takeSnapshot(sweep: Sweep, training: TrainingCase): Snapshot {
  const seen: Omit<Snapshot, "meshError">[] = [];
  const final = sweep.controlled(training.parameters, (space) => {
    seen[0] = observe(sweep, space, training);
    return seen[0].result;
  });
  const { figures, warnings, seconds, details } = seen[0].result;
  const meshError = (final.figures.estimatedError ?? Infinity) + largestChange(sweep, seen[0].result, final);
  return { ...seen[0], result: { figures, warnings, seconds, details }, meshError, final };
}
