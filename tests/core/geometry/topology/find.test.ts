import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { distance } from "../../../../core/geometry/primitives/vector.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { type Model, type Patch, patchOf } from "../../../../core/geometry/splines/model.ts";
import { facePatch } from "../../../../core/geometry/splines/net.ts";
import { findTopology } from "../../../../core/geometry/topology/find.ts";
import { judgeShape, measurePatch } from "../../../../core/geometry/volumes/check.ts";
import { surfaceAt } from "../../../../core/geometry/volumes/face-points.ts";
import { reorient } from "../../../support/reorient.ts";
import { axisOf, brick, cubeOn, mapped, placement, tube } from "../../../support/solids.ts";

/** Checks a property of the patches in any orientations, units and position. */
function anyhow(patches: Patch[], check: (model: Model, unit: number) => void) {
  const orientations = fc.array(fc.nat(47), { minLength: patches.length, maxLength: patches.length });
  const property = fc.property(
    orientations,
    fc.nat(62),
    fc.integer({ min: -9, max: 9 }),
    fc.constantFrom(0, 7, 1e6),
    (turns, angle, power, shift) => {
      const place = placement(angle / 10, 10 ** power, shift);
      check({ patches: patches.map((patch, i) => mapped(reorient(patch, turns[i]), place)) }, 10 ** power);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 15 });
}

const cube = brick([0, 0, 0]);
const shifted = (patch: Patch, dx: number, dy = 0, dz = 0) => mapped(patch, (x, y, z) => [x + dx, y + dy, z + dz]);
const uneven = cubeOn([axisOf(2, 0.2), axisOf(2, 0.3), axisOf(1, 0.1, 0.4)]);
const raised = cubeOn([axisOf(1), axisOf(3, 0.3, 0.3), axisOf(2, 0.1, 0.1, 0.4, 0.4)]);
const thin = brick([0, 0, 0], [1, 1, 1e-6]);

describe("conforming models", () => {
  test.each<[string, Patch[], number, number, number]>([
    ["a figure", figure({ member: 0, degree: 2 }).patches, 19, 0, 58],
    ["uneven knots", [uneven, shifted(uneven, 1)], 1, 0, 10],
    ["different degrees", [uneven, shifted(raised, 1)], 1, 0, 10],
    ["a seam", [tube(1, 2, 4)], 1, 0, 4],
    ["closed faces", [tube(1, 2, 4), tube(2, 3, 4), shifted(tube(1, 2, 4), 0, 0, 1)], 5, 0, 8],
    ["two halves with the same corners", [tube(1, 2, 2), tube(1, 2, 2, 2)], 2, 0, 8],
    ["wedges around an axis", [0, 1, 2, 3].map((quarter) => tube(0, 1, 1, quarter)), 4, 4, 12],
    ["a pole", hollowSphereOctant().patches, 0, 1, 5],
    ["thin layers", [thin, shifted(thin, 0, 0, 1e-6), shifted(thin, 1)], 2, 0, 14],
    [
      "tiny patches far from a large one",
      [brick([2, 0, 0], [1e-5, 1e-5, 1e-5]), brick([2, 1e-5, 0], [1e-5, 1e-5, 1e-5]), cube],
      1,
      0,
      16,
    ],
    ["a fin that stands clear of a plate", [brick([0, 0, 0], [4, 4, 1]), brick([1, 1, 1.1], [1, 2, 3])], 0, 0, 12],
    ["a rod in a wide tube", [tube(2, 3, 4), brick([-1, -1, 0], [2, 2, 1])], 1, 0, 10],
  ])("%s", (_, patches, interfaces, collapsed, boundary) => {
    anyhow(patches, (model, unit) => {
      const { topology, warnings } = findTopology(model);
      expect([topology.interfaces.length, topology.collapsed.length, topology.boundary.length]).toEqual([
        interfaces,
        collapsed,
        boundary,
      ]);
      expect(warnings).toEqual([]);
      for (const { faces, swapped, reversed } of topology.interfaces) {
        const [a, b] = faces.map((face) => facePatch(model.patches[patchOf(face)], face));
        const [s, t] = [reversed[0] ? 0.8 : 0.2, reversed[1] ? 0.65 : 0.35];
        const partner = swapped ? surfaceAt(b, t, s) : surfaceAt(b, s, t);
        expect(distance(surfaceAt(a, 0.2, 0.35).point, partner.point)).toBeLessThan(1e-8 * unit);
      }
    });
  });

  test("tells a curve from a point", () => {
    const pyramid = mapped(cube, (x, y, z) => [x * (1 - z), y * (1 - z), z]);
    expect(findTopology({ patches: [pyramid] }).topology.collapsed).toEqual([{ face: 5, along: [true, true] }]);
    expect(findTopology(hollowSphereOctant()).topology.collapsed).toEqual([{ face: 3, along: [true, false] }]);
  });

  test("glues a thousand patches, in ascending order", () => {
    const { interfaces, boundary } = findTopology(
      blockModel({ blocks: [10, 10, 10], degree: 1, elements: 1 }),
    ).topology;
    expect([interfaces.length, boundary.length]).toEqual([2700, 600]);
    expect(interfaces).toEqual(interfaces.toSorted((a, b) => a.faces[0] - b.faces[0]));
  });
});

describe("separate parts", () => {
  const plate = brick([0, 0, 0], [4, 4, 1]);

  test.each<[string, Patch[]]>([
    ["cubes that share an edge", [cube, brick([1, 1, 0.5])]],
    ["a tube that rests on a block", [tube(1, 2, 4), brick([2, -1, 0], [1, 2, 1])]],
    ["a cusp", [tube(1, 2, 1), brick([2, 0, 0], [1, 2, 1])]],
    ["a fin that just misses a plate", [plate, brick([1, 1, 1.003], [1, 2, 3])]],
  ])("are warned of for %s", (_, patches) => {
    anyhow(patches, (model) =>
      expect(findTopology(model).warnings).toEqual([expect.stringMatching(/separate bodies/)]),
    );
  });

  test.each<[string, Patch[]]>([
    ["a fin sunk into a plate", [plate, brick([1, 1, 0.9], [0.1, 2, 3])]],
    ["a fin as wide as the plate", [plate, brick([1, 0, 0.5], [0.1, 4, 3])]],
    ["a wire through a foil", [brick([0, 0, 0], [4, 4, 0.01]), brick([0.7, 3.1, -1], [0.02, 0.02, 5])]],
    ["a block inside another", [plate, brick([0.3, 3, 0.2], [0.1, 0.1, 0.1])]],
    ["a tube sunk into a block", [tube(1, 2, 4), brick([1.9, -1, -1], [1, 2, 3])]],
  ])("are refused for %s", (_, patches) => {
    anyhow(patches, (model) => expect(() => findTopology(model)).toThrow(/do not conform.*overlap/));
  });

  test("a part that passes through itself is warned of", () => {
    const block = (x: number) => brick([x, 0, 0], [1, 1, 1], 1, 2);
    // It rises from the third block, and comes down into the first.
    const hook = mapped(block(0), (x, y, z) => [
      2 + x * (1 - 0.8 * z) - 1.6 * z,
      0.5 + (y - 0.5) * (1 - 0.8 * z),
      z > 0.7 ? 0.5 : 1 + 4 * z,
    ]);
    const { warnings } = findTopology({ patches: [block(0), block(1), block(2), hook] });
    expect(warnings).toEqual([expect.stringMatching(/cross.*overlap/)]);
  });
});

describe("faces that a file declares as boundary", () => {
  const patches = [cube, shifted(cube, 1)];

  test("are a crack where both are", () => {
    const { topology, warnings } = findTopology({ patches, declaredBoundary: [1, 6] });
    expect([topology.interfaces.length, topology.boundary.length]).toEqual([0, 12]);
    expect(warnings).toEqual([expect.stringMatching(/patch 0 side u1 and patch 1 side u0 coincide.*crack/)]);
  });

  test.each<Partial<Model>>([{ declaredBoundary: [1] }, { declaredBoundary: [1, 6], declaredInterfaces: [[1, 6]] }])(
    "are glued with %j",
    (declared) => expect(findTopology({ patches, ...declared }).topology.interfaces).toHaveLength(1),
  );
});

describe("thin layers", () => {
  test.each([1e-5, 1e-7, 1e-9])("of %d are glued to both neighbours, through rounding too", (thickness) => {
    for (const rounding of [0, 0.1 * thickness]) {
      const layers = [cube, brick([0, 0, 1 + rounding], [1, 1, thickness]), brick([0, 0, 1 + thickness])];
      const { topology, warnings } = findTopology({
        patches: layers.map((patch) => mapped(patch, placement(0.7, 1, 0))),
      });
      expect(topology.interfaces.map(({ faces }) => faces)).toEqual([
        [5, 10],
        [11, 16],
      ]);
      expect([topology.boundary.length, warnings]).toEqual([14, []]);
    }
  });

  test.each([1e-5, 1e-8])("a curved foil of %d has its faces and its volume", (thickness) => {
    const patches = [tube(1, 1 + thickness, 4), tube(1 + thickness, 1 + 2 * thickness, 4)];
    const { topology, warnings } = findTopology({ patches });
    expect([topology.interfaces.length, topology.boundary.length, warnings]).toEqual([3, 6, []]);
    const verdict = judgeShape(patches.map(measurePatch));
    expect(verdict.volume / (4 * Math.PI * thickness)).toBeCloseTo(1, 3);
    expect(verdict.warnings).toEqual([]);
  });

  test("a very fine wire has a volume", () => {
    expect(judgeShape([measurePatch(brick([0, 0, 0], [1, 1e-7, 1e-8]))]).volume / 1e-15).toBeCloseTo(1, 9);
  });
});

describe("gaps", () => {
  test.each([
    [1e-6, false, 1, /^$/],
    [1e-4, false, 1, /patch 0 side u1 and patch 1 side u0 are glued across a gap of 0.0001 /],
    [3e-3, false, 0, /nearly meet/],
    [0.1, false, 0, /^$/],
    [0.1, true, 1, /glued across a gap of 0.1 /],
  ])("of %s (declared: %s)", (gap, declared, count, warning) => {
    const found = findTopology({
      patches: [cube, shifted(cube, 1 + gap)],
      declaredInterfaces: declared ? [[1, 6]] : [],
    });
    expect(found.topology.interfaces).toHaveLength(count);
    expect(found.warnings.join()).toMatch(warning);
  });

  test("a crack between faces with the same corners is named", () => {
    const dented = mapped(brick([1, 0, 0], [1, 1, 1], 2), (x, y, z) => [y === 0.5 && z === 0.5 ? x + 0.1 : x, y, z]);
    expect(findTopology({ patches: [cube, dented] }).warnings).toEqual([expect.stringMatching(/nearly meet.* 0.025 /)]);
  });

  test("a declared pair of collapsed faces stays collapsed", () => {
    const { topology } = findTopology({ patches: [tube(0, 1, 1), tube(0, 1, 1, 1)], declaredInterfaces: [[2, 8]] });
    expect(topology.collapsed.map(({ face }) => face)).toEqual([2, 8]);
  });
});

describe("neighbours that do not conform", () => {
  const stretched = mapped(brick([1, 0, 0], [1, 1, 1], 2), (x, y, z) => [x, y * y, z]);
  test.each<[string, Patch[]]>([
    ["unequal refinement", [cube, brick([1, 0, 0], [1, 1, 1], 1, 2)]],
    [
      "unequal approximations of a curved face",
      [brick([0, 0, 0], [1, 1, 1], 2), brick([1, 0, 0], [1, 1, 1], 2, 3)].map((patch) =>
        mapped(patch, (x, y, z) => [x + 0.2 * y * y, y, z]),
      ),
    ],
    ["unequal continuity", [brick([0, 0, 0], [1, 1, 1], 2, 2), brick([1, 0, 0], [1, 1, 1], 1, 2)]],
    ["mirrored knots", [uneven, mapped(uneven, (x, y, z) => [x + 1, 1 - y, z])]],
    ["another parameterization", [cube, stretched]],
    ["a hanging face", [cube, brick([1, 0, 0], [1, 0.5, 1])]],
    ["a hanging face across a small gap", [cube, brick([1.00005, 0, 0], [1, 0.5, 1])]],
    ["a small block on a large one", [cube, brick([1, 0.31, 0.57], [0.01, 0.01, 0.01])]],
    ["overlapping corners", [cube, brick([1, 0.95, 0.95])]],
    ["crossing beams", [brick([-3.3, 0, 0], [10, 0.5, 1]), brick([0, -1.2, 1], [0.5, 10, 1])]],
    ["a sleeve on part of a tube", [tube(1, 2, 4), tube(2, 3, 1, 3)]],
    ["rings with their seams apart", [tube(1, 2, 4), tube(2, 3, 4, 1)]],
    ["blocks pushed into one another", [cube, shifted(cube, 0.4)]],
    ["a patch that is there twice", [cube, cube]],
    ["three patches on one face", [cube, shifted(cube, 1), brick([1, 0, 0], [2, 1, 1])]],
  ])("%s", (_, patches) => {
    anyhow(patches, (model) =>
      expect(() => findTopology(model)).toThrow(/patch \d side \w+ and patch \d side \w+ do not conform/),
    );
  });

  test.each([1, 0.01])("a declared face that hangs on one of height %s", (height) => {
    const patches = [brick([0, 0, 0], [1, 1, height]), brick([1, 0, 0], [1, 1, height / 2])];
    expect(() => findTopology({ patches, declaredInterfaces: [[1, 6]] })).toThrow(InputError);
  });
});
