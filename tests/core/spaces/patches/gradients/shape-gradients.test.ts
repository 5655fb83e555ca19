import { describe, expect, it } from "vitest";
import { solveTask } from "../../../../../core/analysis/solve-task.ts";
import { hollowSphereOctant } from "../../../../../core/geometry/shapes/hollow-sphere.ts";
import { taskFor } from "../../../../support/control.ts";
import { bentBlocks, heatTask, soloTeam } from "../../../../support/engine.ts";
import { reorient } from "../../../../support/reorient.ts";

const OBJECTIVES = ["meanTemperature", "energy", "smoothMaxTemperature", "volume"];

const PHYSICS = { conductivity: "2 + sin(x + y*z/9)", source: "3 + cos(x)*y", exact: undefined, gradients: OBJECTIVES };
const fixed = { temperature: "40 + sin(2*x) + y*z" };
const flux = { flux: "1 + x*z" };
const cooled = { convection: { coefficient: "2 + sin(y)", ambient: "41 + z^2/5" } };
/** Deals the boundary's faces out to the conditions, and leaves those of `undefined` insulated. */
const dealt =
  (...conditions) =>
  (faces) => ({
    ...PHYSICS,
    boundary: conditions.flatMap((condition, index) =>
      condition ? { faces: faces.filter((_, at) => at % conditions.length === index), ...condition } : [],
    ),
  });
const mixed = dealt(fixed, flux, cooled, { temperature: "42 - x" }, undefined);

const drift = (x, y, z) => [Math.sin(y + 2 * z) * x, Math.cos(x * z) * y, 0.5 * z + Math.sin(3 * x) * z];
const driftOf = ({ points }) =>
  points.map((_, at) => drift(...points.subarray(at - (at % 3), at - (at % 3) + 3))[at % 3]);

/** The worst relative difference between the adjoint derivative along `drift` and central differences. */
function gapOfTask(task) {
  const { model } = task;
  const solveAt = (step) => {
    const patches = model.patches.map((patch) => {
      const moves = driftOf(patch);
      return { ...patch, points: patch.points.map((x, at) => x + step * moves[at]) };
    });
    const problem = { ...task.problem, gradients: step === 0 ? OBJECTIVES : ["smoothMaxTemperature"] };
    return solveTask(soloTeam(), { ...task, problem, model: { ...model, patches } }, Infinity)[0];
  };
  const [here, ahead, behind] = [0, 1e-5, -1e-5].map(solveAt);
  const gaps = OBJECTIVES.map((objective) => {
    const terms = model.patches.flatMap((patch, index) => [
      ...driftOf(patch).map((move, at) => move * here.gradients[objective][index][at]),
    ]);
    const difference = (ahead.figures[objective] - behind.figures[objective]) / 2e-5;
    return Math.abs(terms.reduce((sum, term) => sum + term) / difference - 1);
  });
  return Math.max(...gaps);
}

const gapFromDifferences = (model, settings) => gapOfTask(heatTask(model, { tolerance: 1e-12, ...settings }));

describe("adjoint gradients against finite differences", () => {
  it.each([
    ["fixed temperatures", dealt(fixed)],
    ["a flux", dealt(fixed, flux)],
    ["convection", dealt(cooled)],
    ["all kinds at once", mixed],
  ])("with %s", (_, problem) => {
    expect(gapFromDifferences(bentBlocks(), { degree: 3, method: "gauss", problem })).toBeLessThan(2e-6);
  });

  const [end, spot, rim] = [
    { patch: 0, side: "u0" },
    { region: "hypot(x - 0.6, y - 0.6) < 0.3" },
    { region: "x > 0.8" },
  ];
  it.each([
    ["a power", {}, [{ on: { where: "x > 0.4" }, power: 7 }]],
    [
      "a power and convection on regions",
      {},
      [
        { on: spot, power: 7 },
        { on: rim, ...cooled },
      ],
    ],
    ["a flux whose formula holds only near its region", {}, [{ on: rim, flux: "sqrt(x - 0.61)" }]],
    [
      "held regions",
      {},
      [
        { on: spot, ...fixed },
        { on: rim, temperature: "45 + sqrt(x - 0.61)" },
      ],
    ],
    ["a contact", { contacts: [{ between: [0, 1], resistance: "0.3 + y^2" }] }, []],
  ])("with %s", (_, physics, boundary) => {
    const setup = {
      physics: { conductivity: PHYSICS.conductivity, source: PHYSICS.source, ...physics },
      boundary: [{ on: end, ...fixed }, ...boundary],
      ...{ discretization: { degree: 3, refine: 1 }, method: "gauss", solver: { tolerance: 1e-12 } },
    };
    expect(gapOfTask(taskFor(bentBlocks(), setup))).toBeLessThan(1e-5);
  });

  it("on left-handed and turned patches", () => {
    const patches = bentBlocks([2, 2, 1]).patches.map((patch, index) => reorient(patch, [1, 13, 28, 46][index]));
    expect(gapFromDifferences({ patches }, { degree: 3, method: "gauss", problem: mixed })).toBeLessThan(2e-6);
  });

  it("on a rational patch with a collapsed face", () => {
    const [patch] = hollowSphereOctant().patches;
    const model = { patches: [{ ...patch, points: patch.points.map((x) => x / 10) }] };
    const settings = { degree: 3, refine: 2, method: "gauss", problem: dealt(cooled, flux, cooled, fixed, undefined) };
    expect(gapFromDifferences(model, settings)).toBeLessThan(1e-5);
  });

  it.each([
    ["lookup", 3, 3],
    ["lookup", 2, 3],
    ["bezier", 3, 1],
  ])("with %s at degree %d and refine %d", (method, degree, refine) => {
    const problem = dealt(fixed, flux, cooled, cooled);
    expect(gapFromDifferences(bentBlocks(), { degree, refine, method, problem })).toBeLessThan(1e-3);
  });
});
