import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import type { Integrand } from "../assembly/integrands.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { Preconditioner } from "../preconditioner/preconditioner.ts";
import type { Joint } from "./contact.ts";

/**
 * With contacts, the sum of two preconditioners. One takes each contact for a film on both its sides, which serves a
 * poor contact. The other takes it for a bond, which serves a good one.
 */
export function diffusionPreconditioner(
  workspace: Workspace,
  tensors: Integrand[],
  conductances: number[],
  masses: number[] | undefined,
  joints: Joint[],
): LinearOperator {
  const { plan, vectors } = workspace;
  if (!plan.contacts) return new Preconditioner(workspace, tensors, conductances, masses);
  const withFilms = conductances.slice();
  for (const { faces, total } of joints) for (const face of faces) withFilms[face] += total;
  const parted = new Preconditioner(workspace, tensors, withFilms, masses);
  const glued = { ...workspace, plan: { ...plan, ...plan.contacts.bonded } };
  const bonded = new Preconditioner(glued, tensors, conductances, masses);
  const second = vectors.create();
  const apply = (load: Float64Array, field: Float64Array): void => {
    parted.apply(load, field);
    bonded.apply(load, second);
    vectors.combine(field, field, 1, second);
  };
  return { apply };
}
