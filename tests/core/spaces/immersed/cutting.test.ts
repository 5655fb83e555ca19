import { expect, it } from "vitest";
import { treeOf, withSpace } from "../../../../core/analysis/accuracy/solids/meshes.ts";
import { conforming } from "../../../../core/spaces/immersed/grid/conforming.ts";
import { soloTeam } from "../../../support/engine.ts";
import { prismSoup, randomPose, solidTask, solveImmersed } from "../../../support/immersed.ts";
import { ballSoup, mappedSoup } from "../../../support/meshes.ts";

it.each([1, 2, 3, 4, 5, 6])("leaves no crack where regions cut a turned ball (seed %d)", async (seed) => {
  const { move, x, z } = randomPose(seed);
  const boundary = [`${z} > 0.${seed}`, `${x} < -0.1${seed}`].map((region) => ({ on: { region }, temperature: 0 }));
  const tree = treeOf(await solidTask(mappedSoup(ballSoup(), move), { boundary }));
  expect(tree.grid.skin.across).not.toContain(-1);
  expect(withSpace(soloTeam(), tree, Infinity, ({ layout }) => layout.volume / tree.grid.volume)).toBeCloseTo(1, 6);
});

it.each([
  ["rounding", 1e-15, 4],
  ["more than the reach", 1e-3, 6],
])("closes a tetrahedron whose corner is doubled by %s", (_, gap, count) => {
  const vertices = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, gap, gap, 1 + gap];
  const soup = { vertices, triangles: [0, 2, 1, 0, 1, 3, 2, 0, 3, 1, 2, 4], sources: [0, 1, 2, 3] };
  const { across, sources } = conforming(soup, new Int32Array(4), 1e-7);
  expect(across).not.toContain(-1);
  expect(sources).toHaveLength(count);
});

it.each([1e-5, 1e-6, 1e-7])("holds a face that stands %d proud of the knots, on a film of its cells", async (step) => {
  const outline = [
    [0, 0],
    [2, 0],
    [2, 1],
    [0.3, 1],
    [0.3, 1 + step],
    [0, 1 + step],
  ];
  const row = await solveImmersed(prismSoup(outline, 1, [0.1, 0.5]), {
    boundary: [
      { on: { region: "y < 1e-9" }, temperature: 0 },
      { on: { region: "y > 1 - 1e-9" }, temperature: 1 },
    ],
  });
  expect(row.energy).toBeCloseTo(1, 3);
  expect(row.warnings).toEqual([]);
});
