import { describe, expect, it } from "vitest";
import { heatSink } from "../../../../core/geometry/shapes/heat-sink.ts";
import { controlled, onFixedMesh } from "../../../support/control.ts";
import { relativeGap } from "../../../support/engine.ts";
import { box } from "../../../support/known/boxes.ts";
import { attempt } from "../../../support/known/problems.ts";

const [cube, square] = [box([1, 1, 1]), box([1, 1])];
const [left, right, front, base, top] = ["u0", "u1", "v0", "w0", "w1"].map((side) => ({ patch: 0, side }));
const HEATED = { physics: { source: 1 }, boundary: [{ on: "all", temperature: 0 }] };
const wall = (physics, near = { temperature: 100 }, far = { temperature: 0 }) => ({
  physics,
  boundary: [
    { on: { where: "x < 1e-9" }, ...near },
    { on: { where: "x > 1 - 1e-9" }, ...far },
  ],
  measures: { faces: { near: { where: "x < 1e-9" }, far: { where: "x > 1 - 1e-9" } } },
});

function sound(model, setup, options?) {
  const { figures, warnings } = controlled(model, setup, options);
  expect(warnings).toEqual([]);
  expect(figures.estimatedError).toBeLessThanOrEqual(setup.accuracy ?? 0.01);
  return figures;
}

describe("with no word on the mesh", () => {
  it.each([0.01, 1e-4])("a heated cube peaks within %d of the series' value", (accuracy) => {
    expect(relativeGap(sound(cube, { ...HEATED, accuracy }).maxTemperature, 0.05621283)).toBeLessThan(accuracy);
  });

  it("a cube between two temperatures needs no refinement", () => {
    const figures = sound(cube, wall({}, { temperature: 20 }, { temperature: 80 }));
    expect(figures.faces.far.heatFlow).toBeCloseTo(60, 4);
    expect(figures.dofs).toBeLessThan(200);
  });

  const spot = "abs(x - 0.37) < 0.01 and abs(y - 0.61) < 0.01";
  it.each([
    ["a flux that switches", { on: top, flux: `${spot} ? 2500 : 0` }],
    ["a power on a region", { on: { region: `z > 0.999 and ${spot}` }, power: 1 }],
  ])("a watt on a tiny square arrives, as %s", (_, load) => {
    const setup = { physics: {}, boundary: [{ on: base, temperature: 0 }, load], measures: { faces: { base } } };
    const figures = sound(cube, { ...setup, accuracy: 0.03 });
    expect(figures.faces.base.heatFlow).toBeCloseTo(-1, 3);
    expect(figures.meanTemperature).toBeCloseTo(0.5, 2);
  });

  it("a chip that straddles a heat sink's patches delivers its power", () => {
    const chip = { region: "z < 1e-6 and 0.003 < x < 0.013 and 0.009 < y < 0.019" };
    const boundary = [
      { on: "all", convection: { coefficient: 50, ambient: 20 } },
      { on: chip, power: 5 },
    ];
    const setup = { physics: { conductivity: 200 }, boundary, measures: { faces: { chip } }, accuracy: 0.03 };
    const { faces, balance } = sound(heatSink({ fins: 2, height: 0.02 }), setup);
    expect(relativeGap(faces.chip.area, 1e-4)).toBeLessThan(1e-3);
    expect(faces.chip.heatFlow).toBeCloseTo(5, 6);
    expect(balance.heatFlow).toBeCloseTo(0, 3);
  });

  it.each([
    ["along a knot line", 0],
    ["across curved knot lines", 0.4],
  ])("a conductivity that jumps %s passes the heat of two layers", (_, swirl) => {
    const { faces } = sound(box([1, 1], { degree: 2, swirl }), wall({ conductivity: "x < 0.43 ? 1 : 200" }));
    expect(relativeGap(faces.near.heatFlow, 100 / (0.43 + 0.57 / 200))).toBeLessThan(swirl ? 0.01 : 1e-5);
  });

  it("a layer a millionth thick resists as it should", () => {
    const { faces } = sound(cube, wall({ conductivity: "0.3 < x < 0.300001 ? 1e-6 : 1" }));
    expect(relativeGap(faces.near.heatFlow, 50)).toBeLessThan(0.01);
  });

  it("a foil conducts along itself", () => {
    expect(relativeGap(sound(box([1, 1, 1e-6]), wall({})).faces.near.heatFlow, 1e-4)).toBeLessThan(1e-3);
  });

  it.each([1e6, 1e12, 1e20])("a film of %d passes the heat of a held face", (coefficient) => {
    const { faces } = sound(cube, wall({}, { convection: { coefficient, ambient: 100 } }));
    expect(faces.near.heatFlow).toBeCloseTo(100, 1);
  });

  it("a poor conductor is nowhere colder than the air", () => {
    const boundary = [
      { on: "all", convection: { coefficient: 15, ambient: 25 } },
      { on: left, temperature: 90 },
    ];
    const { minTemperature } = sound(box([0.3, 0.02]), { physics: { conductivity: 0.3 }, boundary });
    expect(minTemperature).toBeGreaterThanOrEqual(25);
    expect(minTemperature).toBeLessThan(25.1);
  });

  it("a source in one patch sends its heat through a contact", () => {
    const physics = { source: [0, 8], contacts: [{ between: [0, 1], resistance: 0.25 }] };
    const figures = sound(box([1, 1, 1], { blocks: [2, 1, 1] }), wall(physics, { temperature: 0 }, { flux: 0 }));
    expect(figures.faces.near.heatFlow).toBeCloseTo(-4, 4);
    expect(figures.maxTemperature).toBeCloseTo(4 * 0.5 + 4 * 0.25 + (8 * 0.5 ** 2) / 2, 4);
  });
});

describe("seeded problems with known answers", () => {
  // One of each kind, some of them members of a family. `.ci/checks/accuracy.sh` has hundreds.
  it.each([10, 31, 32, 33, 114, 15, 46, 17, 38, 119])(
    "number %d is within its accuracy and near its estimate",
    (seed) => {
      const { error, estimate, accuracy, warnings } = attempt(seed);
      expect(warnings).toEqual([]);
      expect(error).toBeLessThan(accuracy);
      expect(Math.abs(Math.log(estimate / error))).toBeLessThan(Math.log(3));
    },
  );
});

describe("an accuracy that is out of reach", () => {
  it.each([
    [{ bytes: 1 }, /would not fit in memory/],
    [{ deadline: 0 }, /time for this model ran out/],
  ])("under %j gives the best answer, and says how good it is", (limits, cause) => {
    const { figures, warnings } = controlled(cube, { ...HEATED, accuracy: 1e-3 }, limits);
    expect(warnings).toEqual([expect.stringMatching(/estimated error is .*mostly near \(.*accuracy of 0.1%/)]);
    expect(warnings[0]).toMatch(cause);
    expect(figures.estimatedError).toBeGreaterThan(relativeGap(figures.maxTemperature, 0.0562128) / 3);
  });

  it("names the corner where two temperatures meet, since the energy there has no bound", () => {
    const boundary = [
      { on: right, temperature: 1 },
      { on: front, temperature: 0 },
    ];
    const { figures, warnings } = controlled(square, { physics: {}, boundary });
    const [x, y] = warnings[0].split("near (")[1].split(", ").map(Number);
    expect(warnings).toEqual([expect.stringMatching(/in energy.*singular point/)]);
    expect(Math.hypot(x - 1, y)).toBeLessThan(0.01);
    expect(figures.meanTemperature).toBeCloseTo(0.5, 3);
  });
});

describe("the mesh", () => {
  it("is at least that of refine", () => {
    const setup = { ...wall({}), discretization: { refine: 3 } };
    expect(sound(cube, { ...setup, accuracy: 0.01 }).dofs).toBe(onFixedMesh(cube, setup).figures.dofs);
  });

  it("of the reference serves a like member, and an unlike one gets its own", () => {
    const { choice, figures } = controlled(square, HEATED);
    expect(sound(box([1.1, 1]), HEATED, { choice }).dofs).toBe(figures.dofs);
    const long = sound(box([40, 1]), HEATED, { choice });
    expect(long.dofs).toBeGreaterThan(figures.dofs);
    expect(relativeGap(long.maxTemperature, 1 / 8)).toBeLessThan(0.01);
  });

  it("finds a narrow source that only a member has", () => {
    const source = "1 + 3000 * exp(-((x - 1.3)^2 + (y - 0.6)^2) / 0.0009)";
    const setup = { ...HEATED, physics: { source }, measures: { faces: { skin: "all" } } };
    const { faces } = sound(box([2, 1]), setup, { choice: controlled(square, setup).choice });
    expect(relativeGap(faces.skin.heatFlow, -2 - 3000 * Math.PI * 0.0009)).toBeLessThan(0.01);
  });
});
