import { expect, test } from "vitest";
import { writeGismo, writeSolution } from "../../../../core/formats/splines/gismo-writer.ts";
import { readSolution } from "../../../../core/formats/splines/solution.ts";
import { basisCount, uniformKnots } from "../../../../core/geometry/splines/knots.ts";
import { tube } from "../../../support/solids.ts";

const model = { patches: [tube(1, 2, 2), tube(1, 2, 2, 2)] };
const temperature = [1, 2].map((elements) => {
  const axis = uniformKnots(3, elements);
  const coefficients = Float64Array.from({ length: basisCount(axis) ** 3 }, (_, at) => Math.sin(at) * 10 ** (at % 9));
  return { axes: [axis, axis, axis], coefficients };
});
const text = writeSolution(model, { temperature });
const read = (source) => readSolution(Buffer.from(source));

test("a solution reads back exactly, with its interfaces", () => {
  const solution = read(text);
  expect(solution.field).toEqual(temperature);
  expect(solution.model.patches).toEqual(model.patches);
  expect(solution.model.declaredInterfaces).toHaveLength(2);
});

test.each([
  ["a model alone", writeGismo(model), /0 of 2 patches have a field/],
  ["a later version", text.replace('formatVersion="1"', 'formatVersion="2"'), /version "2" is unknown/],
  ["a lost coefficient", text.replace('geoDim="1">\n0', 'geoDim="1">'), /patch 0: the field needs 64/],
  ["a truncated file", text.slice(0, -200), /truncated/],
])("%s is refused", (_, source, message) => {
  expect(() => read(source)).toThrow(message);
});
