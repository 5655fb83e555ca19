import { expect, it } from "vitest";
import { relativeGap } from "../../../support/engine.ts";
import { prismSoup, randomPose, solveImmersed } from "../../../support/immersed.ts";
import { ballSoup, boxSoup, flipped, mappedSoup, mended, quartered } from "../../../support/meshes.ts";

const at = (region: string) => ({ region });

it("lets no heat across a gap far narrower than a cell", async () => {
  const twins = [
    ...boxSoup([0, 0, 0], [1, 1, 1]),
    ...mappedSoup(boxSoup([1.002, 0, 0], [2, 1, 1]), (x, y, z) => [x + 0.01 * y, y, z]),
  ];
  const apart = await solveImmersed(twins, {
    boundary: [
      { on: at("x < 1e-6"), temperature: 0 },
      { on: at("x > 1.99"), temperature: 1 },
    ],
    measures: { probes: { cold: [0.999, 0.01, 0.5], hot: [1.003, 0.01, 0.5] } },
    refine: 0,
  });
  expect(apart.probes.cold).toBeCloseTo(0, 5);
  expect(apart.probes.hot).toBeCloseTo(1, 5);
});

it("leads heat round a slit, not across it", async () => {
  // A ring of 359 degrees, whose two ends lie in the same cells.
  const steps = 90;
  const angleOf = (x) => 0.3 + (x * 359 * Math.PI) / 180;
  const strip = prismSoup(
    [
      ...[...Array(steps + 1).keys()].map((step) => [step / steps, 0]),
      ...[...Array(steps + 1).keys()].map((step) => [1 - step / steps, 1]),
    ],
    1,
    [0.5, 0.5],
  );
  const sides = strip.filter((corners) => corners.every(([, y]) => y !== 0.5));
  const lids = [...Array(steps).keys()].flatMap((step) => {
    const [a, b] = [step / steps, (step + 1) / steps];
    return [
      [
        [a, 0, 0],
        [a, 1, 0],
        [b, 1, 0],
      ],
      [
        [a, 0, 0],
        [b, 1, 0],
        [b, 0, 0],
      ],
      [
        [a, 0, 1],
        [b, 1, 1],
        [a, 1, 1],
      ],
      [
        [a, 0, 1],
        [b, 0, 1],
        [b, 1, 1],
      ],
    ];
  });
  const place = (x, y, z) => [(2 - y) * Math.cos(angleOf(x)), (2 - y) * Math.sin(angleOf(x)), z];
  const nearEnd = (x) => {
    const [c, s] = [Math.cos(angleOf(x)), Math.sin(angleOf(x))];
    return at(`abs(${s}*x - ${c}*y) < 1e-4 and ${c}*x + ${s}*y > 0`);
  };
  const row = await solveImmersed(mappedSoup([...sides, ...lids], place), {
    boundary: [
      { on: nearEnd(0), power: 1 },
      { on: nearEnd(1), temperature: 0 },
    ],
  });
  expect(relativeGap(2 * row.energy, (angleOf(1) - angleOf(0)) / Math.LN2)).toBeLessThan(0.01);
});

it.each([0.5, 0.99])("solves a ball with a cavity of radius %d", async (inner) => {
  const soup = [...ballSoup(), ...flipped(ballSoup(inner))];
  const { volume, area } = await mended(soup);
  const row = await solveImmersed(soup, {
    physics: { type: "heat", source: 1, conductivity: 1e4 },
    boundary: [{ on: "all", convection: { coefficient: 1, ambient: 0 } }],
    refine: 0,
  });
  expect(relativeGap(row.meanTemperature, volume / area)).toBeLessThan(1e-4);
});

it.each([1e-3, 1e-5, 1e-7, 1e-9])("is not upset by a face that leans %d off a knot plane", async (lean) => {
  const soup = mappedSoup(quartered(boxSoup()), (x, y, z) => [x + lean * y * z, y + lean * x, z - lean * x * y]);
  const exact = "x^2 - y^2 + z";
  const row = await solveImmersed(soup, {
    physics: { type: "heat", exact },
    boundary: [{ on: "all", temperature: exact }],
    refine: 0,
  });
  expect(row.relativeL2Error).toBeLessThan(1e-4);
  expect(row.maxTemperature).toBeCloseTo(2, 2);
});

it("names a separate piece that nothing holds", async () => {
  const soup = [...boxSoup(), ...boxSoup([2, 0, 0], [3, 1, 1])];
  await expect(solveImmersed(soup, { boundary: [{ on: at("x < 1e-6"), temperature: 0 }] })).rejects.toThrow(
    /piece near \(2\./,
  );
});

const star = prismSoup(
  [...Array(14).keys()].map((corner) => {
    const [radius, angle] = [corner % 2 ? 1 : 2 + 0.1 * corner, (corner * Math.PI) / 7];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  }),
  0.8,
);
const STILL = { move: (...point) => point, turn: (...vector) => vector, x: "x", y: "y", z: "z" };

it("gives the same heat within the accuracy on a turned, moved and retriangulated part", async () => {
  const solve = (soup, { move, x, z }, accuracy = 0.01) =>
    solveImmersed(mappedSoup(soup, move), {
      accuracy,
      boundary: [
        { on: "all", convection: { coefficient: 0.3, ambient: 0 } },
        { on: at(`${z} < 1e-4 and ${x} > 0.4`), power: 1 },
      ],
    });
  const first = await solve(star, STILL, 0.002);
  for (const seed of [1, 2, 3, 4]) {
    const row = await solve(seed % 2 ? star : quartered(quartered(star)), randomPose(seed));
    for (const key of ["meanTemperature", "minTemperature", "maxTemperature"])
      expect(Math.abs(row[key] - first[key]) / (first.maxTemperature - first.minTemperature), key).toBeLessThan(0.01);
    expect(relativeGap(row.energy, first.energy)).toBeLessThan(0.01);
    expect(row.warnings).toEqual([]);
  }
});

it("gives the same deflection within the accuracy on a turned, moved and retriangulated part", async () => {
  const wedge = prismSoup(
    [
      [-1, -1],
      [3, -0.3],
      [3.2, 0.4],
      [-1, 0.8],
    ],
    0.7,
  );
  const solve = (soup, { move, turn, x }) =>
    solveImmersed(mappedSoup(soup, move), {
      physics: { type: "elasticity", young: 1, poisson: 0.3, bodyForce: turn(0, 1, 0.5) },
      boundary: [{ on: at(`${x} < -0.9999`), displacement: 0 }],
    });
  const first = await solve(wedge, STILL);
  for (const seed of [5, 6]) {
    const row = await solve(seed % 2 ? wedge : quartered(wedge), randomPose(seed));
    for (const key of ["energy", "maxDisplacement"]) expect(relativeGap(row[key], first[key]), key).toBeLessThan(0.01);
  }
});
