import { Cholesky } from "../../../../core/numerics/sparse/cholesky.ts";
import { serve } from "../../../../core/numerics/threads/serve.ts";

serve({
  solve(team, { analysis, values, load }) {
    const cholesky = new Cholesky(team, analysis);
    const solution = team.allocate(load.length);
    cholesky.factor(values);
    cholesky.solve(load, solution);
    return solution.slice();
  },
});
