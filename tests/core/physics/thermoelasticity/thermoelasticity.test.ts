import { expect, test } from "vitest";
import { PHYSICS, physicsOfRow } from "../../../../core/physics/table.ts";
import { relativeGap } from "../../../support/engine.ts";
import { box, measuring, sector, solveSolid, U0, U1, V0, V1, W0, W1 } from "../../../support/mechanics.ts";

const { thermoelasticity } = PHYSICS;

test("a pipe that is hot inside converges to Timoshenko and Goodier's stresses", () => {
  const problem = {
    ...{
      type: "thermoelasticity",
      conductivity: 3,
      expansion: 1e-3,
      measures: measuring({ rim: [1, 0, 0.5] }, { bore: [U0] }),
    },
    boundary: [
      { faces: [V0, V1, W0, W1], symmetry: true },
      { faces: [U0], temperature: 10 },
      { faces: [U1], temperature: 0 },
    ],
  };
  const exact = (10 / (2 * 0.7 * Math.LN2)) * (1 - (2 / 3) * Math.LN2);
  const results = [1, 3].map((refine) => solveSolid(sector(), problem, { refine, accuracy: 0.01 }));
  const [coarse, fine] = results.map(({ figures }) => relativeGap(figures.points.rim.stress.yy, exact));
  expect(fine).toBeLessThan(Math.min(5e-4, coarse / 10));
  const { figures } = results[1];
  expect(figures.points.rim.temperature).toBeCloseTo(0, 9);
  expect(relativeGap(figures.faces.bore.heatFlow, (7.5 * Math.PI) / Math.LN2)).toBeLessThan(1e-5);
  expect(physicsOfRow(figures)).toBe(thermoelasticity);
  expect(Object.keys(thermoelasticity.compare(...results).changes)).toEqual(
    expect.arrayContaining(["meanTemperature", "points.rim.stress"]),
  );
});

test("bodies that touch through a resistance are still bonded", () => {
  const problem = {
    ...{
      type: "thermoelasticity",
      conductivity: 1,
      poisson: 0,
      expansion: 1e-3,
      contacts: [{ between: [0, 1], resistance: 2 }],
    },
    boundary: [
      { faces: [U0], temperature: 40 },
      { faces: [6 + U1], temperature: 0 },
      { faces: [U0, V0, V1, W0, W1, 6 + V0, 6 + V1, 6 + W0, 6 + W1], symmetry: true },
    ],
    measures: measuring({ before: [1, 0, 0, 0], after: [0, 0, 0, 1], end: [1, 0, 0, 1] }),
  };
  const { points } = solveSolid(box([2, 1, 1], [2, 1, 1]), problem).figures;
  expect([points.before.temperature, points.after.temperature]).toEqual([expect.closeTo(30, 6), expect.closeTo(10, 6)]);
  expect([points.after.displacement.x, points.end.displacement.x]).toEqual([
    expect.closeTo(0.035, 7),
    expect.closeTo(0.04, 7),
  ]);
});

test("time and gradients are refused before any work", () => {
  const faults = thermoelasticity.faults({ material: "aluminium-6061" }, [], {
    time: { end: 1 },
    gradients: ["energy"],
  });
  expect(faults.map(({ message }) => message)).toEqual([
    expect.stringContaining("over time"),
    expect.stringContaining("gradients"),
  ]);
});
