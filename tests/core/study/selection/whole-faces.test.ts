import { expect, test } from "vitest";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { memberOf } from "../../../../core/study/family/member.ts";
import { setupSchema } from "../../../../core/study/schema/schema.ts";
import { selectOnPatches } from "../../../../core/study/selection/on-patches.ts";
import { bar } from "../../../support/studies.ts";

const labels = [
  { name: "Inlet", faces: [0] },
  { name: "2", faces: [1, 7] },
  { name: "none", faces: [] },
];
const BAR = { ...bar(), labels };
function resolve(boundary, model = BAR) {
  const member = memberOf(model);
  return selectOnPatches(setupSchema.parse({ physics: {}, boundary }), member, member).boundary;
}
const faces = (on, model?) => resolve([{ on, temperature: 0 }], model)[0].faces;

test.each([
  ["all", [0, 2, 3, 4, 5, 7, 8, 9, 10, 11]],
  ["inlet", [0]],
  [2, [1, 7]],
  [{ label: "Inlet" }, [0]],
  [{ patch: 1, side: "w0" }, [10]],
  [{ where: "z < 1e-6" }, [4, 10]],
  [{ where: "z > 1e-6" }, [0, 2, 3, 5, 7, 8, 9, 11]],
  [{ where: "x < 0.99 and y == 0" }, [2]],
  [
    ["Inlet", { where: "x > 0.999999" }, "inlet"],
    [0, 7],
  ],
])("%j takes the faces %j", (on, expected) => {
  expect(faces(on)).toEqual(expected);
});

test("a test is made on the curved face itself, and collapsed faces are never taken", () => {
  expect(faces({ where: "abs(hypot(x, y, z) - 11) < 1e-9" }, hollowSphereOctant())).toEqual([5]);
  expect(() => faces({ patch: 0, side: "v1" }, hollowSphereOctant())).toThrow(/collapsed/);
});

test("later entries win", () => {
  const entries = [
    { on: "inlet", temperature: 5 },
    { on: { where: "x < 0.5" }, flux: 1, temperature: undefined },
    { on: { where: "y < 1e-6" }, temperature: 2 },
  ];
  expect(resolve(entries)).toStrictEqual([
    { faces: [0, 3, 4, 5], flux: 1 },
    { faces: [2, 8], temperature: 2 },
  ]);
});

test.each([
  ["inlte", /Did you mean "Inlet"/],
  ["none", /no face on the boundary/],
  [{ patch: 0, side: "u1" }, /it is an interface/],
  [{ patch: 2, side: "u1" }, /patches count from 0 to 1/],
  [{ where: "x + y < 0.3" }, /only part of patch 0 side u0/],
  [["inlet", { where: "x > 5" }], /boundary\[0\].on\[1\]: .*holds nowhere/],
])("%j matches nothing", (on, message) => {
  expect(() => faces(on)).toThrow(message);
});
