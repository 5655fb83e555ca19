import { expect, test } from "vitest";
import { inspectModel } from "../../../../core/geometry/topology/inspection.ts";
import { brick, profile, tube } from "../../../support/solids.ts";

test("names faces as a study does, with their centres and labels", () => {
  const { errors, volume, patches, topology } = inspectModel(() => ({
    patches: [tube(0, 2, 4)],
    labels: [{ name: "skin", faces: [3] }],
  }));
  expect(errors).toEqual([]);
  expect(volume).toBeCloseTo(4 * Math.PI, 9);
  expect(patches).toMatchObject([{ degrees: [2, 1, 1], elements: [4, 1, 1], rational: true, leftHanded: true }]);
  expect(topology).toMatchObject({
    interfaces: [
      {
        faces: [
          { patch: 0, side: "u0" },
          { patch: 0, side: "u1" },
        ],
      },
    ],
    collapsed: [{ side: "v0", to: "curve" }],
    boundary: [{ side: "v1", centre: [-2, 0, 0.5], labels: ["skin"] }, { side: "w0", labels: [] }, { side: "w1" }],
  });
});

test("a faulty model still shows what can be known", () => {
  const folded = inspectModel(() => ({ patches: [profile([0, -1, 1])] }));
  expect(folded.errors).toEqual([expect.stringContaining("folded")]);
  expect(folded.topology?.boundary).toHaveLength(6);
  const hanging = inspectModel(() => ({ patches: [brick([0, 0, 0]), brick([1, 0.5, 0])] }));
  expect(hanging).toMatchObject({
    errors: [expect.stringContaining("do not conform")],
    volume: expect.closeTo(2),
    topology: undefined,
  });
});
