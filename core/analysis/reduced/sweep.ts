import { InputError } from "../../base/errors.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { Result, SolveOptions } from "../../physics/seam/problem.ts";
import type { AnyProblem } from "../../physics/table.ts";
import type { ScalarEquation, ScalarLoading } from "../../spaces/scalar-system.ts";
import type { Sites } from "../../spaces/sites.ts";
import type { Space } from "../../spaces/space.ts";
import type { VectorEquation, VectorLoading } from "../../spaces/vector-system.ts";

export type Parameters = Record<string, number>;

/** The one linear problem that a physics puts to its space for a case. */
export type Posed =
  | { kind: "scalar"; equation: ScalarEquation; loading: ScalarLoading }
  | { kind: "vector"; equation: VectorEquation; loading: VectorLoading };

/** A case's result, with the problem and the solution behind it. */
export interface SolvedOnMesh {
  result: Result;
  posed: Posed;
  /** A vector field holds its three components one after another. */
  field: Float64Array;
  /** Half the equation's form of the field with itself. */
  energy: number;
}

/** The cases of a sweep on one mesh, as a thread sees them. */
export interface Sweep {
  team: Team;
  problem: AnyProblem;
  options: SolveOptions;
  /** Whether held values are imposed weakly, so that they put a load through the material. */
  weak: boolean;
  /** Whether the shape differs from case to case. */
  moves: boolean;
  /** On a space as a full solve has it. */
  inFull<T>(parameters: Parameters, work: (space: Space) => T): T;
  /** On a team of one, and a space whose volume may be unknown. Throws `Doubtful` where the shape may be folded. */
  quickly<T>(parameters: Parameters, dense: boolean, work: (space: Space, sites: Sites) => T): T;
  /** A case under accuracy control, with `first` for its solve on the sweep's mesh. May free all the team's memory. */
  controlled(parameters: Parameters, first: (space: Space) => Result): Result;
  /** The result with the mesh's error. Throws `Doubtful` where the mesh does not do. May free all the team's memory. */
  reviewed(parameters: Parameters, solved: SolvedOnMesh): Result;
  /** The result as a row needs it, with what accuracy control would say of values that depend on the mesh. */
  unreviewed(result: Result): Result;
}

/** A reduced model cannot answer for this case. */
export class Doubtful extends Error {}

/** Nothing where the case is doubtful or at fault: a full solve will then say what is wrong with it. */
export function unlessDoubtful<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Doubtful || error instanceof InputError) return undefined;
    throw error;
  }
}

/** On a team of one. Frees the team's memory and its scratch, also where `work` throws. */
export function inFrame<T>(team: Team, work: () => T): T {
  const outcome = team.frame(() =>
    team.scratch.frame(() => {
      try {
        return { value: work() };
      } catch (error) {
        return { error };
      }
    }),
  );
  if ("error" in outcome) throw outcome.error;
  return outcome.value;
}
