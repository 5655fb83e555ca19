import { describe, expect, it } from "vitest";
import { onFixedMesh } from "../../../support/control.ts";
import { bentBlocks } from "../../../support/engine.ts";
import { box } from "../../../support/known/boxes.ts";

const SIGMA = 5.670374419e-8;
const plate = box([1, 1], { degree: 2, swirl: 0.3, blocks: [2, 1, 1] });
const HARMONIC = "exp(x) * sin(2*y + 1) + 3";
const GLOWING = "(500 + 100 * exp(x) * cos(y))";

describe("the error against an exact solution falls with the cube of the elements' size", () => {
  it.each([
    ["in a plane", plate, { exact: "exp(2*x) * sin(2*y)" }],
    ["with a conductivity by direction", bentBlocks(), { conductivity: { x: 4, y: 1, z: 7 }, exact: HARMONIC }],
    ["with one by direction in a plane", plate, { conductivity: { x: 4, y: 1 }, exact: HARMONIC }],
    ["with one that depends on T", plate, { conductivity: "exp(T)", exact: "log(exp(x) * sin(y) + 3)" }],
    [
      "with radiation",
      plate,
      { conductivity: 20, exact: GLOWING },
      { radiation: { emissivity: 0.7, ambient: `(${GLOWING}^4 + 2000 * exp(x) * cos(y) / ${0.7 * SIGMA})^0.25` } },
    ],
  ])("%s", (_, model, physics, far?) => {
    const boundary = [
      { on: "all", temperature: physics.exact },
      ...(far ? [{ on: { where: "x > 0.999" }, ...far }] : []),
    ];
    const [coarse, fine] = [2, 3].map(
      (refine) =>
        onFixedMesh(model, { physics, boundary, units: { temperature: "K" }, discretization: { degree: 2, refine } })
          .figures.relativeL2Error,
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(3, 0.2);
  });
});

it("the error of transient heat falls with the square of the time step", () => {
  const exact = "sin(3*t) * (x^2 + y)";
  const physics = { density: 1, specificHeat: 1, initial: 0, source: "3*cos(3*t) * (x^2 + y) - 2*sin(3*t)", exact };
  const boundary = [{ on: { where: "x > 0.999" }, flux: "2*sin(3*t)" }].concat(
    [0, 1].map((y) => ({ on: { where: `abs(y - ${y}) < 1e-9` }, flux: `${2 * y - 1} * sin(3*t)` })),
  );
  // The splines hold the solution, and so loose an accuracy leaves two steps for each output.
  const [coarse, fine] = [8, 16].map((outputs) => {
    const setup = { physics, boundary, time: { end: 0.7, outputs }, discretization: { degree: 2 }, accuracy: 0.1 };
    return onFixedMesh(box([1, 1]), { ...setup, solver: { tolerance: 1e-10 } }).figures.relativeL2Error;
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0.4);
});
