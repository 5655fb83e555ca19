import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { VectorEquation } from "../../vector-system.ts";
import type { Term } from "../assembly/contraction.ts";
import { type Integrand, sampleField } from "../assembly/integrands.ts";
import { type Grid, type ShapeSamples, sampleShape } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { Product } from "../plan/plan.ts";

export type Moduli = Pick<VectorEquation, "lambda" | "mu">;

/** The part of the stiffness that couples component `i` of a test function to component `j`. */
export interface Coupling {
  i: number;
  j: number;
  skew?: boolean;
}

/** The contraction wants a term for every product along v. */
const filled = (terms: Term[][]): Term[][] =>
  terms.map((own) => (own.length > 0 ? own : [{ factor: 0, component: 0, u: Product.values, w: Product.values }]));

/** ∂a N ∂b M - ∂b N ∂a M is half of (difference along a)(sum along b) - (sum along a)(difference along b). */
function skewTerms(): Term[][] {
  const terms: Term[][] = [[], [], [], []];
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++) {
      if (a === b) continue;
      const [u, v, w] = [0, 1, 2].map((axis) =>
        axis === a ? Product.difference : axis === b ? Product.sum : Product.values,
      );
      terms[v].push({ factor: a < b ? 0.5 : -0.5, component: a + b - 1, u, w });
    }
  }
  return filled(terms);
}

export const SKEW_TERMS = skewTerms();
export const MASS_TERMS = filled([[{ factor: 1, component: 0, u: Product.values, w: Product.values }], [], [], []]);

function sampleCoupling(
  { team }: Workspace,
  samples: ShapeSamples,
  [lambda, mu]: Float64Array[],
  { i, j, skew = false }: Coupling,
): Float64Array {
  const { count, tangents } = samples;
  const tensor = team.scratch.take((skew ? 3 : 6) * count);
  team.kernels.elasticTensor(
    count,
    addressOf(tangents),
    addressOf(lambda),
    addressOf(mu),
    i,
    j,
    skew,
    addressOf(tensor),
  );
  return tensor;
}

/** The first coupling's tensor, plus twice the second's, and so on. */
export function couplingIntegrand(
  workspace: Workspace,
  patch: number,
  { lambda, mu }: Moduli,
  ...couplings: Coupling[]
): Integrand {
  const { team, shapes } = workspace;
  const fields = [lambda[patch], mu[patch]];
  const sample = (grid: Grid): Float64Array => {
    const samples = sampleShape(team, shapes[patch], grid);
    const moduli = fields.map((field) => sampleField(team, field, samples));
    const [sum, ...rest] = couplings.map((coupling) => sampleCoupling(workspace, samples, moduli, coupling));
    for (const [index, tensor] of rest.entries())
      team.kernels.combine(sum.length, addressOf(sum), addressOf(sum), index + 2, addressOf(tensor));
    return sum;
  };
  return { patch, tensor: true, smooth: fields.every((field) => field.smooth), sample };
}
