import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { compileField } from "../../../../core/base/expression/compile.ts";
import { FUNCTIONS } from "../../../../core/base/expression/operations.ts";

function at(formula: string, x = 2, y = 3, z = 5, parameters = {}) {
  const out = new Float64Array(1);
  const points = { x: Float64Array.of(x), y: Float64Array.of(y), z: Float64Array.of(z) };
  compileField(formula, parameters).evaluate(points, out);
  return out[0];
}

test.each([
  ["-x^2", -4],
  ["-2^2", -4],
  ["(-x)^2", 4],
  ["x^y^2", 512],
  ["2^-x", 0.25],
  ["2^-x*y", 0.75],
  ["x**-3", 0.125],
  ["x^0 + x^13", 8193],
  ["z - y - x", 0],
  ["z/x/x", 1.25],
  ["x - -y + +z", 10],
  ["1e-6 * 1E6 + .5 + 2.", 3.5],
  ["SIN(Pi/X) + ln(e)", 2],
  ["not x > 3 and y < 4", 1],
  ["x > 3 AND y > 9 or z = 5", 1],
  ["x != 2 || !(y >= 3) && z <= 5", 0],
  ["3 < x < 4", 0],
  ["1 < x <= 2", 1],
  ["x > y?.5:x > 1 ? 7 : 8", 7],
  ["if(x < 0, sqrt(-x), y)", 3],
  ["max(x, z, y) + min(x, y) + hypot(x, y, 6)", 14],
  ["mod(-x, y) + z % y", 3],
  ["−x² × y", -12],
])("%s is %d at (2, 3, 5)", (formula, value) => expect(at(formula)).toBeCloseTo(value, 13));

test("functions agree with Math", () => {
  const unary = Object.entries(FUNCTIONS).filter(([, { arity }]) => arity === 1);
  for (const [name] of unary) for (const x of [-0.3, 0.6, 1.7]) expect(at(`${name}(x)`, x), name).toBe(Math[name](x));
  expect(at("atan2(y, x)")).toBe(Math.atan2(3, 2));
});

test("parameters fold into constants, and exact letter case wins", () => {
  expect(compileField("2*K + (k > 1 ? 1 : x)", { k: 3 }).constant).toBe(7);
  expect(at("a - A", 0, 0, 0, { a: 1, A: 4 })).toBe(-3);
});

test("a field is rough only where position passes through a jump or kink", () => {
  for (const formula of ["x<1", "abs(x)*2", "x ? 1 : 2", "sin(min(x,y))", "floor(z)"]) {
    expect(compileField(formula).smooth, formula).toBe(false);
  }
  for (const formula of ["abs(-2)*x", "1<2 ? x : abs(y)", "exp(x*y)^3"]) {
    expect(compileField(formula).smooth, formula).toBe(true);
  }
});

test.each([
  ["sine(x)", 'Did you mean "sin"'],
  ["constructor", "unknown"],
  ["toString(1)", "unknown"],
  ["x.y", "only numbers"],
  ["x.", "a point is left over"],
  ["'a'", "only numbers"],
  ["2x", "2*x"],
  ["2(x)", "operator"],
  ["max(2 x)", "operator"],
  ["1,5", "with a point"],
  ["x +", "missing at the end"],
  ["(x", "brackets"],
  ["x ? 1", '":"'],
  ["sin(x, y)", "takes 1"],
  [" ", "empty"],
  ["1/0", "finite"],
  [`${"(".repeat(5000)}x${")".repeat(5000)}`, "nesting"],
  [`${"-".repeat(9000)}x`, "nesting"],
  [`${"x+".repeat(9000)}x`, "operations"],
  ["1".repeat(30_000), "longer"],
])("refuses bad expression %#", (formula, cause) => {
  expect(() => compileField(formula)).toThrow(InputError);
  expect(() => compileField(formula)).toThrow(cause);
});

test("nested chains of comparisons do not blow up", () => {
  expect(at(`${"0<(".repeat(60)}x${")<3".repeat(60)}`)).toBe(1);
});

test("batches of any length agree with plain arithmetic", () => {
  const field = compileField("x^3*sin(y) - sin(y)/(1 + z^2)");
  const check = (length: number) => {
    const [x, y, z] = [1, 2, 3].map((k) => Float64Array.from({ length }, (_, i) => Math.cos(k * i)));
    const out = new Float64Array(length);
    field.evaluate({ x, y, z }, out);
    return out.every((value, i) => Math.abs(value - Math.sin(y[i]) * (x[i] ** 3 - 1 / (1 + z[i] ** 2))) < 1e-14);
  };
  fc.assert(fc.property(fc.nat(1000), check), { seed: 1, numRuns: 30 });
});

test("any text is compiled or refused as input", () => {
  const piece = fc.constantFrom(..."x 1 . e ( ) [ ] , ; ? : - ~ ! ^ * < = ' sin not and".split(" "), " ");
  const check = (pieces: string[]) => {
    try {
      return typeof at(pieces.join("")) === "number";
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 7 }), check), { seed: 1, numRuns: 5000 });
});
