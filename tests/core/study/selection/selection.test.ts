import { describe, expect, test } from "vitest";
import { modelOf } from "../../../../core/formats/splines/draw-out.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { COVERED } from "../../../../core/geometry/solids/solid.ts";
import { memberOf } from "../../../../core/study/family/member.ts";
import { setupSchema } from "../../../../core/study/schema/schema.ts";
import { selectOnPatches } from "../../../../core/study/selection/on-patches.ts";
import { selectOnSolid } from "../../../../core/study/selection/on-solid.ts";
import { figuresOf } from "../../../support/engine.ts";
import { axisOf, mapped } from "../../../support/solids.ts";
import { bar } from "../../../support/studies.ts";
import { cubeSolid, pieceArea, solidArea } from "../../geometry/regions/measure.ts";

const setupOf = (boundary, measures?) => setupSchema.parse({ physics: {}, boundary, measures });
const held = (on) => setupOf([{ on, temperature: 0 }]);
const select = (setup, model, reference = model) => selectOnPatches(setup, memberOf(model), memberOf(reference));
const moved = (model, map) => ({ ...model, patches: model.patches.map((patch) => mapped(patch, map)) });

describe("regions on patches", () => {
  const chip = { region: "z < 1e-6 and 0.3 < x < 0.6 and y < 0.2" };

  test("split faces, whose pieces go to the last entry that takes them", () => {
    const setup = setupOf(
      [
        { on: "all", temperature: 0 },
        { on: chip, flux: 1 },
      ],
      { faces: { chip } },
    );
    const { boundary, pieces, selected, measures } = select(setup, bar());
    expect(pieces.map(({ face }) => face)).toEqual([4, 4, 10, 10]);
    expect(boundary.map(({ faces }) => faces)).toEqual([
      [0, 2, 3, 5, 7, 8, 9, 11, 12, 14],
      [13, 15],
    ]);
    expect(selected[0]).toHaveLength(12);
    expect(measures.faces).toEqual([{ name: "chip", faces: [13, 15] }]);
    expect(pieceArea(bar(), pieces[1]) + pieceArea(bar(), pieces[3])).toBeCloseTo(0.06, 12);
  });

  test("are tested on each member", () => {
    expect(select(held(chip), bar(2), bar()).pieces.map(({ face }) => face)).toEqual([4, 4]);
    expect(() => select(held(chip), bar(0.2), bar())).toThrow(/boundary\[0\].on: the region .* takes no part/);
  });

  test("leave whole faces whole", () => {
    expect(select(held({ region: "z < 1e-6" }), bar())).toEqual({
      boundary: [{ faces: [4, 10], temperature: 0 }],
      selected: [[4, 10]],
      warnings: [],
    });
  });
});

describe("in a family", () => {
  const labelled = (faces) => ({ ...bar(), labels: [{ name: "hot", faces }] });

  test("a member's own labels count, and the reference's where it has none", () => {
    expect(select(held("hot"), labelled([2]), labelled([0])).selected).toEqual([[2]]);
    expect(select(held("hot"), bar(), labelled([0])).selected).toEqual([[0]]);
  });

  test.each([0.4, 1, 3])("where and probes follow a change of length to %d, with no warning", (length) => {
    const setup = setupOf([{ on: { where: "x > 0.999" }, flux: 1 }], { probes: { p: [0.75, 0.5, 1] } });
    const { selected, warnings, measures } = select(setup, bar(length), bar());
    expect([selected, warnings]).toEqual([[[7]], []]);
    expect(measures.probes).toEqual([{ name: "p", patch: 1, at: [0.5, 0.5, 1].map((t) => expect.closeTo(t, 9)) }]);
  });

  test.each([
    ["turned", (x, y, z) => [x, z, 1 - y]],
    ["turned and lifted", (x, y, z) => [x, z, 5 - y]],
  ])("where warns on a member that is %s", (_, map) => {
    const { selected, warnings } = select(held({ where: "z < 1e-6" }), moved(bar(), map), bar());
    expect(selected).toEqual([[4, 10]]);
    expect(warnings).toEqual([expect.stringMatching(/would take other faces.*patch 0 side v1/)]);
  });
});

describe("a label's interior face", () => {
  const model = {
    ...bar(2),
    labels: [
      { name: "heater", faces: [1, 6, 7] },
      { name: "joint", faces: [6] },
    ],
  };
  const left = { on: { patch: 0, side: "u0" }, temperature: 0 };
  const solve = (entry) => {
    const { boundary, measures, warnings } = select(setupOf([left, entry], { faces: { it: entry.on } }), model);
    expect(warnings).toEqual([]);
    return figuresOf(model, { problem: { boundary, measures, source: 0, exact: undefined } });
  };

  test("is held", () => {
    expect(solve({ on: "heater", temperature: 100 })).toMatchObject({
      meanTemperature: expect.closeTo(75, 4),
      faces: { it: { heatFlow: expect.closeTo(100, 4), area: expect.closeTo(2, 9) } },
    });
  });

  test("takes a power once", () => {
    expect(solve({ on: "joint", power: 3 }).maxTemperature).toBeCloseTo(3, 5);
  });

  test("is left out of convection, with a warning", () => {
    const convection = { coefficient: 1, ambient: 0 };
    const { selected, warnings } = select(setupOf([{ on: "heater", convection }]), model);
    expect([selected, warnings]).toEqual([[[7]], [expect.stringMatching(/interior face, patch 0 side u1/)]]);
    expect(() => select(setupOf([{ on: "joint", convection }]), model)).toThrow(/no face on the boundary.*interface/);
  });
});

describe("on a volume that misses its surface a little", () => {
  const map = (x, y, z) => [x, y, z + 2e-3 * Math.sin(9 * x + 5 * y)];
  const rough = memberOf(blockModel({ blocks: [2, 2, 1], degree: 3, elements: 2, map }));
  const fitted = { ...rough, surface: cubeSolid() };

  test("where takes the whole flat base", () => {
    expect(selectOnPatches(held({ where: "z < 1e-6" }), fitted, fitted).selected).toEqual([[4, 10, 16, 22]]);
  });

  test.each([
    ["z < 1e-6", 1, 0.01],
    ["z < 1e-6 and hypot(x - 0.3, y - 0.4) < 0.05", Math.PI * 0.0025, 1e-3],
  ])("the region %s has its area", (region, area, tolerance) => {
    const { selected, pieces } = selectOnPatches(held({ region }), fitted, fitted);
    const whole = (face) => ({ face, triangles: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1) });
    const areas = selected[0].map((face) => pieceArea(rough.model, face < 24 ? whole(face) : pieces[face - 24]));
    expect(Math.abs(areas.reduce((a, b) => a + b) / area - 1)).toBeLessThan(tolerance);
  });
});

describe("on a planar model", () => {
  const plate = modelOf([
    { axes: [axisOf(1), axisOf(1)], points: Float64Array.of(0, 0, 0, 2e-6, 0, 0, 0, 1e-6, 0, 2e-6, 1e-6, 0) },
  ]);

  test("a region is a stretch of the edges, through the whole thickness", () => {
    const { selected, pieces } = select(held({ region: "hypot(x, y, z) < 5e-7" }), plate);
    expect(selected[0].map((face) => pieceArea(plate, pieces[face - 6]) / 5e-7)).toEqual(
      [1, 1].map((x) => expect.closeTo(x, 7)),
    );
  });

  test("probes have two coordinates, and the lids cannot be taken", () => {
    const probing = (p, model) => select(setupOf([], { probes: { p } }), model).measures.probes[0].at;
    expect(probing([5e-7, 1e-6], plate)).toEqual([0.25, 1, 0.5].map((t) => expect.closeTo(t, 9)));
    expect(() => probing([5e-7, 2e-6], plate)).toThrow(/outside/);
    expect(() => probing([0, 0, 1], plate)).toThrow(/measures.probes.p: the model is planar/);
    expect(() => probing([0, 0], bar())).toThrow(/Give \[x, y, z\]/);
    expect(() => select(held({ patch: 0, side: "w0" }), plate)).toThrow(/planar/);
  });
});

describe("on a solid", () => {
  const cube = cubeSolid();
  cube.faceOf.fill(COVERED, 10);

  test.each([
    ["all", 5],
    ["cube", 5],
    [{ face: 3 }, 1],
    [{ colour: "#FF0000" }, 2],
    [{ where: "x < 0.25" }, 1.75],
    [[{ region: "x < 0.25" }, { face: 3 }], 2.5],
  ])("%j takes an area of %d", (on, area) => {
    const { solid, selected } = selectOnSolid(held(on), cube);
    expect(solidArea(solid, (face) => selected[0].includes(face))).toBeCloseTo(area, 12);
    expect(solidArea(solid, (face) => face === COVERED)).toBe(1);
  });

  test.each([
    ["cub", /Did you mean "Cube"/],
    [{ face: 6 }, /covered/],
    [{ face: 7 }, /does not exist/],
    [{ colour: "#00ff00" }, /has #ff0000/],
    [{ region: "z > 2" }, /takes no part/],
    [{ patch: 0, side: "u0" }, /no patches/],
  ])("%j is refused", (on, message) => expect(() => selectOnSolid(held(on), cube)).toThrow(message));

  test("nothing is copied without regions, and a probe is its point", () => {
    const { solid, measures } = selectOnSolid(setupOf([{ on: "all", flux: 1 }], { probes: { p: [1, 2, 3] } }), cube);
    expect(solid).toBe(cube);
    expect(measures.probes).toEqual([{ name: "p", patch: 0, at: [1, 2, 3] }]);
  });
});
