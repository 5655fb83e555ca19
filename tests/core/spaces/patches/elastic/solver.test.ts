import { expect, test } from "vitest";
import { figure } from "../../../../../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../../../../../core/geometry/shapes/hollow-sphere.ts";
import { bentBlocks, relativeGap } from "../../../../support/engine.ts";
import { box, measuring, sector, solveSolid, U0, U1, V0, V1, W0, W1 } from "../../../../support/mechanics.ts";

const clamped = (faces) => ({
  bodyForce: [0.3, 0, -1],
  boundary: [{ faces, displacement: 0 }],
  measures: measuring({}, { foot: faces }),
});

test("iterations stay few and flat, and the supports bear the weight", () => {
  const model = figure({ member: 0, degree: 2 });
  const [coarse, fine] = [1, 2].map(
    (refine) => solveSolid(model, clamped([V0, 6 + V0]), { degree: 2, refine }).figures,
  );
  expect(fine.iterations).toBeGreaterThan(5);
  expect(fine.iterations).toBeLessThan(60);
  expect(relativeGap(fine.energy, coarse.energy)).toBeLessThan(0.02);
  expect(relativeGap(fine.faces.foot.reaction.z, fine.volume)).toBeLessThan(1e-4);
});

test("looked-up integrals agree with Gauss's", () => {
  const [lookup, gauss] = ["lookup", "gauss"].map(
    (method) => solveSolid(bentBlocks([1, 1, 1]), clamped([U0]), { degree: 2, refine: 3, method }).figures.energy,
  );
  expect(lookup).not.toBe(gauss);
  expect(relativeGap(lookup, gauss)).toBeLessThan(1e-6);
});

/** The same patch with u running backwards, which also makes it left-handed. */
function reversed(patch) {
  const count = patch.axes[0].knots.length - patch.axes[0].degree - 1;
  const source = (point) => point - (point % count) + count - 1 - (point % count);
  return { ...patch, points: patch.points.map((_, at) => patch.points[3 * source(Math.floor(at / 3)) + (at % 3)]) };
}

test("neither the answer nor the iterations depend on which way a patch runs", () => {
  const { patches } = bentBlocks([1, 2, 1]);
  const [plain, turned] = [patches[1], reversed(patches[1])].map((second) => {
    const boundary = [
      { faces: [V0], displacement: 0 },
      { faces: [6 + W1], pressure: 2 },
    ];
    const problem = { boundary, expansion: 1e-3, temperature: "x*y" };
    return solveSolid({ patches: [patches[0], second] }, problem, { degree: 2, refine: 4 }).figures;
  });
  expect(relativeGap(turned.energy, plain.energy)).toBeLessThan(1e-7);
  expect(relativeGap(turned.maxDisplacement, plain.maxDisplacement)).toBeLessThan(1e-6);
  expect(plain.iterations).toBeGreaterThan(5);
  expect(Math.abs(turned.iterations - plain.iterations)).toBeLessThanOrEqual(2);
});

test.each([
  ["a slanted plane of symmetry", sector({ angle: 1, length: 1 }), [V0, V1, W0], U0],
  ["a collapsed side", hollowSphereOctant(), [U0, U1, V0], W0],
])("iterations cope with %s", (_, model, faces, loaded) => {
  const boundary = [
    { faces, symmetry: true },
    { faces: [loaded], pressure: 1 },
  ];
  const [direct, iterated] = [2, 4].map((refine) => solveSolid(model, { boundary }, { degree: 2, refine }).figures);
  expect(direct.iterations).toBe(1);
  expect(iterated.iterations).toBeGreaterThan(5);
  expect(iterated.iterations).toBeLessThan(150);
  expect(relativeGap(iterated.energy, direct.energy)).toBeLessThan(2e-3);
});

test("where iterations stall, a factor finishes the solve", () => {
  const boundary = [
    { faces: [U0], displacement: 0 },
    { faces: [U1], force: [0, 0, 1e-6] },
  ];
  const { iterations, maxDisplacement } = solveSolid(
    box([1, 1, 0.005]),
    { poisson: 0, boundary },
    { degree: 3, refine: 3 },
  ).figures;
  expect(iterations).toBeGreaterThan(5);
  expect(iterations).toBeLessThan(300);
  expect(relativeGap(maxDisplacement, 4e-6 / (1000 * 0.005 ** 3))).toBeLessThan(5e-3);
});
