import { describe, expect, it } from "vitest";
import { solveTask } from "../../../../../core/analysis/solve-task.ts";
import { bentBlocks, heatTask, relativeGap, soloTeam } from "../../../../support/engine.ts";

const cooled = (faces) => ({
  source: "1 + x",
  boundary: [
    { faces: faces.slice(1), convection: { coefficient: 3, ambient: 300 } },
    { faces: [faces[0]], flux: 2 },
  ],
});

function bothWays(problem) {
  const task = heatTask(bentBlocks([2, 2, 1], 2, 3), {
    refine: 3,
    tolerance: 1e-9,
    problem: (faces) => ({ exact: undefined, ...problem(faces) }),
  });
  const figuresOn = (plan) => solveTask(soloTeam(), { ...task, plan }, Infinity)[0].figures;
  return [figuresOn(task.plan), figuresOn({ ...task.plan, coarse: undefined })];
}

describe("a start from a coarser mesh", () => {
  it.each([
    ["held", () => ({})],
    ["cooled", cooled],
    ["nonlinear", () => ({ conductivity: "1 + 1e-7*T" })],
  ])("gives a %s body the same answer in fewer steps", (_, problem) => {
    const [nested, plain] = bothWays(problem);
    expect(nested.iterations).toBeLessThan(plain.iterations - 2);
    expect(nested.residual).toBeLessThanOrEqual(1e-9);
    for (const key of ["energy", "meanTemperature", "maxTemperature"])
      expect(relativeGap(nested[key], plain[key])).toBeLessThan(1e-7);
  });
});
