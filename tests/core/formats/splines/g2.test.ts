import { expect, test } from "vitest";
import { expectRefusal, g2Text, read, scatteredPatch } from "./samples.ts";

const model = { patches: [scatteredPatch(3, true)] };
const SURFACE = "200 1 0 0\n3 0\n2 2\n0 0 1 1\n2 2\n0 0 1 1\n0 0 0 1 0 0 0 1 0 1 1 0\n";

test("passes over colours, and surfaces beside volumes", () => {
  expect(read(SURFACE + g2Text(model).replace("700 1 0 0", "700 1 0 4 255 0 0 255"))).toEqual(model);
});

test("takes a flat surface alone as a planar model", () => expect(read(SURFACE).planar).toBe(true));

test("refuses counts that the file cannot fill", () => {
  expectRefusal("700 1 0 0\n3 0\n9000000 2\n0 0 1 1", /truncated, or a count/);
  expectRefusal("700 1 0 0\n3 0\n4000000000 2\n0 0 1 1", /limit/);
  expectRefusal(`700 1 0 0\n3 0\n${`300 2\n${"0 ".repeat(302)}\n`.repeat(3)}`, /27000000 control points.*limit/);
});
