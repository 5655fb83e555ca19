import fc from "fast-check";
import { expect, test } from "vitest";
import { Scanner } from "../../../../core/formats/parsing/scanner.ts";

const parse = (word: string) => new Scanner(word).number("a number");

test("rounds every decimal as JavaScript does", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,19}\.\d{0,25}(e-?\d\d?)?$/), (word) => parse(word) === Number(word)),
    { seed: 1, numRuns: 3000 },
  );
});

test.each([
  ["1/8", 0.125],
  ["1,5", 1.5],
  ["2.5D-1", 0.25],
  ["−3", -3],
  ["+.5", 0.5],
])("reads %s", (word, value) => {
  expect(parse(word)).toBe(value);
});

test.each(["0x10", "1.2.3", "1,2,3", "-", ".", "nan", "1e999", "1/0"])("refuses %s, and names its line", (word) => {
  expect(() => parse(`# note\n${word}`)).toThrow(/line 2: .*not a finite number/);
});
