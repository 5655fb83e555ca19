import { expect, test } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { lowestModes } from "../../../../core/numerics/eigenvalues/lowest-modes.ts";

/** A diagonal problem with these values, whose inverse is off by up to 30%. */
function pencilOf(values, random) {
  const masses = values.map(() => random(0.5, 2));
  const errors = values.map(() => random(0.7, 1.3));
  const times = (factor) => ({ apply: (input, out) => out.set(input.map((value, at) => factor(at) * value)) });
  const vectors = {
    length: values.length,
    create: () => new Float64Array(values.length).fill(Number.NaN),
    clear: (out) => out.fill(0),
    copy: (out, source) => out.set(source),
    combine: (out, a, factor, b) => out.set(a.map((value, at) => value + factor * b[at])),
    dot: (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0),
    restrict: () => {},
  };
  const invert = (load, field) => {
    times((at) => errors[at] / (masses[at] * values[at])).apply(load, field);
    return { iterations: 1, residual: 0 };
  };
  return { vectors, invert, mass: times((at) => masses[at]), stiffness: times((at) => masses[at] * values[at]) };
}

test.each([1, 3, 5, 6])("finds every copy of repeated and close values (seed %i)", (seed) => {
  const random = seededRandom(seed);
  const values = [];
  for (let value = 1; values.length < 150; value *= random() < 0.3 ? 1.001 : 1.4)
    values.push(...Array(Math.floor(random(1, 8))).fill(value));
  const count = Math.floor(random(1, 20));
  const found = lowestModes(pencilOf(values, random), count, 1e-10).values;
  expect(found.map((value, at) => value / values[at])).toEqual(Array(count).fill(expect.closeTo(1, 6)));
});
