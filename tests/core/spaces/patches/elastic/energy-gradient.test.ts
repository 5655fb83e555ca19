import { expect, test } from "vitest";
import { solveTask } from "../../../../../core/analysis/solve-task.ts";
import { seededRandom } from "../../../../../core/base/random.ts";
import { bentBlocks, soloTeam } from "../../../../support/engine.ts";
import { sector, taskOf, U0, U1, V0, V1, W0, W1 } from "../../../../support/mechanics.ts";

const corner = (face) => [
  { face, triangles: Float64Array.of(0, 0, 1, 0, 0, 1) },
  { face, triangles: Float64Array.of(1, 1, 0, 1, 1, 0) },
];

const CASES = {
  "a total force on two faces, in millimetres": [
    bentBlocks([1, 2, 1]),
    {
      metres: 1e-3,
      boundary: [
        { faces: [U0], displacement: 0 },
        { faces: [U1, 6 + W1], force: [1, -2, 3] },
      ],
    },
  ],
  "weight, pressure and graded material": [
    bentBlocks([2, 1, 1]),
    {
      ...{ young: ["1000*(1 + x*y)", 500], poisson: "0.2 + 0.1*z", density: "2 + x", gravity: [0, 1, -3] },
      boundary: [
        { faces: [U0], displacement: 0 },
        { faces: [W1], pressure: "2 + y", traction: ["z", 0, 1] },
      ],
    },
  ],
  "supports that move, and curved symmetry": [
    bentBlocks([1, 1, 1]),
    {
      bodyForce: [3, 1, 2],
      boundary: [
        { faces: [U0], displacement: { x: "0.01*y*z", y: 0.002, z: 0 } },
        { faces: [V1], symmetry: true },
        { faces: [U1], displacement: { z: 0.01 } },
      ],
    },
  ],
  "a rational patch": [
    sector({ angle: 1 }),
    {
      boundary: [
        { faces: [V0, V1, W0], symmetry: true },
        { faces: [U0], pressure: 5 },
      ],
    },
  ],
  "a planar model": [
    sector({ planar: true }),
    {
      boundary: [
        { faces: [V0], displacement: 0 },
        { faces: [V1], force: [1, 2] },
      ],
    },
  ],
  "a force on a piece of a face": [
    bentBlocks([1, 1, 1]),
    {
      boundary: [
        { faces: [U0], displacement: 0 },
        { faces: [6], force: [1, -2, 3], pressure: 1 },
      ],
    },
    corner(W1),
  ],
};

test.each(Object.entries(CASES))("gradients agree with differences under %s", (_, [model, problem, pieces]) => {
  const settings = { degree: 2, refine: 1, method: "gauss", pieces, tolerance: 1e-11 };
  const task = taskOf(model, { ...problem, gradients: ["energy", "volume"] }, settings);
  const { gradients } = solveTask(soloTeam(), task, Infinity)[0];
  const random = seededRandom(5);
  const waves = [0, 1, 2].map(() => [random(-2, 2), random(-2, 2), model.planar ? 0 : random(-2, 2), random(0, 6)]);
  const push = (points) =>
    points.map((_, at) => {
      const [[a, b, c, phase], first] = [waves[at % 3], at - (at % 3)];
      return model.planar && at % 3 === 2
        ? 0
        : Math.sin(a * points[first] + b * points[first + 1] + c * points[first + 2] + phase);
    });
  const pushes = model.patches.map(({ points }) => push(points));
  const [ahead, behind] = [1e-5, -1e-5].map((step) => {
    const patches = model.patches.map((patch, index) => ({
      ...patch,
      points: patch.points.map((value, at) => value + step * pushes[index][at]),
    }));
    return solveTask(soloTeam(), { ...task, model: { ...model, patches } }, Infinity)[0].figures;
  });
  for (const key of ["energy", "volume"]) {
    const slope = gradients[key].reduce(
      (sum, own, patch) => sum + own.reduce((dot, value, at) => dot + value * pushes[patch][at], 0),
      0,
    );
    expect(slope / ((ahead[key] - behind[key]) / 2e-5)).toBeCloseTo(1, 3);
  }
});
