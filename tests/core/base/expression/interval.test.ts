import fc from "fast-check";
import { expect, test } from "vitest";
import { boundsOf, resultOf } from "../../../../core/base/expression/interval.ts";
import { OPERATIONS } from "../../../../core/base/expression/operations.ts";

const quarters = fc.integer({ min: -16, max: 16 }).map((count) => count / 4);
/** A value, and bounds on it. */
const bounded = fc.oneof(
  quarters.map((x) => [x, x, x]),
  fc.tuple(quarters, quarters, quarters).map((all) => all.sort((a, b) => a - b)),
);

test.each(Object.keys(OPERATIONS))("the bounds of %s hold its value", (name) => {
  const property = fc.property(
    fc.array(bounded, { minLength: OPERATIONS[name].arity, maxLength: OPERATIONS[name].arity }),
    (operands) => {
      const value = resultOf(name, ...operands.map((each) => each[1]));
      const [low, high] = boundsOf(name, ...operands.map((each) => [each[0], each[2]]));
      expect(!Number.isFinite(value) || (low - 1e-12 <= value && value <= high + 1e-12)).toBe(true);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 400 });
});
