import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { uniformKnots } from "../../../../core/geometry/splines/knots.ts";
import { solveBanded } from "../../../../core/numerics/linear/banded.ts";
import { generalizedModes } from "../../../../core/numerics/linear/eigen.ts";
import { buildAxis } from "../../../../core/spaces/patches/plan/axis.ts";
import { axisMatrices } from "../../../../core/spaces/patches/preconditioner/surrogate.ts";

const axes = fc
  .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 5 }), fc.integer({ min: 0, max: 2 }))
  .map(([degree, spans, refine]) => buildAxis(uniformKnots(1, spans), degree, refine));

it("finds eigenvectors that are orthonormal in mass and diagonalize the stiffness", () => {
  const property = fc.property(axes, fc.nat(), fc.nat(1), (axis, seed, from) => {
    const random = seededRandom(seed);
    const weights = () => Array.from(axis.firstFunction, () => 10 ** random(-1, 1));
    const { mass, stiffness } = axisMatrices(axis, { mass: weights(), stiffness: weights(), ends: [0, 0] });
    const { values, vectors } = generalizedModes(stiffness, mass, from, axis.size);
    const size = axis.size - from;
    const form = ({ entries }, a, b) => {
      let sum = 0;
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < size; j++)
          sum += vectors[a * size + i] * entries[(from + i) * axis.size + from + j] * vectors[b * size + j];
      }
      return sum;
    };
    for (let a = 0; a < size; a++) {
      for (const b of [a, (a + 1) % size, (a + 5) % size]) {
        expect(form(mass, a, b)).toBeCloseTo(Number(a === b), 10);
        expect((form(stiffness, a, b) - (a === b ? values[a] : 0)) / Math.max(...values)).toBeCloseTo(0, 11);
      }
    }
  });
  fc.assert(property, { seed: 4, numRuns: 40 });
});

it("interpolates t at the Greville points by the Greville points themselves", () => {
  const property = fc.property(axes, ({ greville, collocation, degree }) => {
    const values = greville.slice();
    solveBanded(collocation, degree, values, 0, 1);
    for (const [index, point] of greville.entries()) expect(values[index]).toBeCloseTo(point, 12);
  });
  fc.assert(property, { seed: 5 });
});
