import fc from "fast-check";
import { expect, test } from "vitest";
import { mapTriple } from "../../../../core/base/triple.ts";
import { childrenNamed, parseXml } from "../../../../core/formats/parsing/xml.ts";
import { solutionPieces, writeGismo, writeSolution } from "../../../../core/formats/splines/gismo-writer.ts";
import { blockModel, blockPatch } from "../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../core/geometry/shapes/figure.ts";
import { uniformKnots } from "../../../../core/geometry/splines/knots.ts";
import { findTopology } from "../../../../core/geometry/topology/find.ts";
import { gismoText, read } from "./samples.ts";

const cube = () => blockModel({ blocks: [1, 1, 1], degree: 1, elements: 1 });

test("keeps patches, interfaces and labels, whatever their text", () => {
  const shape = figure({ member: 2, degree: 2 });
  const { interfaces, boundary } = findTopology(shape).topology;
  const names = ["__proto__", "<a b=\"c\"> &amp; 'd'", " Wärme\t$& \n"];
  const model = {
    ...shape,
    declaredInterfaces: interfaces.map(({ faces }) => faces),
    labels: names.map((name, index) => ({ name, faces: boundary.slice(index, index + 2) })),
  };
  expect(read(writeGismo(model))).toEqual(model);
});

test("writes any number as a plain decimal that reads back the same", () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  fc.assert(
    fc.property(fc.array(number, { minLength: 24, maxLength: 24 }), (values) => {
      const model = cube();
      model.patches[0].points.set(values);
      const text = gismoText(model);
      expect(text).toMatch(/<coefs geoDim="3">[-\d.\s]+<\/coefs>/);
      expect(read(text)).toEqual(model);
    }),
    { seed: 1 },
  );
});

test("gives G+Smo the directions and orientations of a turned neighbour", () => {
  // The neighbour's u runs along z, its v against x, and its w against y.
  const turned = blockPatch([0, 0, 0], 1, 1, (u, v, w) => [2 - v, 1 - w, u]);
  const text = writeGismo({ patches: [...cube().patches, turned] });
  expect(text).toContain("<interfaces>\n0 2 1 4 1 2 0 0 0 1</interfaces>");
});

test("writes a solution with a version, its own knots, and the model to go with it", () => {
  const model = cube();
  const axes = mapTriple([1, 2, 3], (elements) => uniformKnots(2, elements));
  const coefficients = Float64Array.from({ length: 60 }, (_, index) => Math.sin(index));
  const text = writeSolution(model, { temperature: [{ axes, coefficients }] });
  expect(read(text)).toEqual(model);
  const [root] = parseXml(text);
  expect(root.attributes.get("formatversion")).toBe("1");
  const [basis, coefs] = childrenNamed(root, "geometry")[1].children;
  expect(coefs.content().rest("", 100)).toEqual(coefficients);
  expect(basis.children.map(({ children }) => children[0].content().rest("", 100))).toEqual(
    axes.map(({ knots }) => knots),
  );
});

test("writes a large field in pieces, which join to its numbers", () => {
  const axes = mapTriple([48, 48, 48], (elements) => uniformKnots(2, elements));
  const coefficients = Float64Array.from({ length: 50 ** 3 }, (_, index) => Math.sin(index));
  const pieces = [...solutionPieces(cube(), { temperature: [{ axes, coefficients }] })];
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(1.2e6);
  const [, coefs] = childrenNamed(parseXml(pieces.join(""))[0], "geometry")[1].children;
  expect(Buffer.from(coefs.content().rest("", 2e5).buffer).equals(Buffer.from(coefficients.buffer))).toBe(true);
});
