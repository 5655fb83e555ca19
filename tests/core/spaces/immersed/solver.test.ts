import { expect, it } from "vitest";
import { treeOf } from "../../../../core/analysis/accuracy/solids/meshes.ts";
import { seededRandom } from "../../../../core/base/random.ts";
import { basesOf, leafAbove, prolongationOf } from "../../../../core/spaces/immersed/basis/nesting.ts";
import { locate } from "../../../../core/spaces/immersed/evaluation/locate.ts";
import { listAt } from "../../../../core/spaces/immersed/evaluation/nodes.ts";
import { toGrid } from "../../../../core/spaces/immersed/grid/frame.ts";
import { Sampler } from "../../../../core/spaces/immersed/integration/sampler.ts";
import { refineLeaves } from "../../../../core/spaces/immersed/refinement.ts";
import { soloTeam } from "../../../support/engine.ts";
import { solidTask, solveImmersed } from "../../../support/immersed.ts";
import { ballSoup, boxSoup } from "../../../support/meshes.ts";

const cap = { region: "z > 0.5" };

it("keeps a field as it is when cells are refined", async () => {
  const random = seededRandom(3);
  const [team, tree] = [soloTeam(), treeOf(await solidTask(ballSoup(), { boundary: [{ on: cap, temperature: 0 }] }))];
  for (let round = 0; round < 3; round++) {
    const [coarse] = basesOf(tree);
    refineLeaves(
      tree,
      coarse.leaves.filter(() => random(0, coarse.leaves.length) < 3),
    );
    const [fine] = basesOf(tree);
    const { starts, columns, weights } = prolongationOf(tree, coarse, fine);
    const before = Float64Array.from({ length: coarse.dofs }, () => random(-1, 1));
    const after = new Float64Array(fine.dofs);
    for (let row = 0; row < fine.dofs; row++)
      for (let at = starts[row]; at < starts[row + 1]; at++) after[row] += weights[at] * before[columns[at]];
    expect(fine.dofs).toBeGreaterThan(coarse.dofs);
    for (let trial = 0; trial < 200; trial++) {
      const place = toGrid(tree.grid.frame, [random(-0.55, 0.55), random(-0.55, 0.55), random(-0.55, 0.55)]);
      const [old, refined] = [
        [coarse, before],
        [fine, after],
      ].map(([basis, field]) =>
        team.scratch.frame(() => {
          const sampler = new Sampler({ team, tree, basis }).selectLeaf(leafAbove(basis, locate(tree, place)));
          return sampler.valuesOf(field, listAt(sampler, place))[0];
        }),
      );
      expect(refined).toBeCloseTo(old, 8);
    }
  }
});

it("finds a uniform strain by multigrid, where a factor would cost more", async () => {
  const row = await solveImmersed(boxSoup(), {
    refine: 1,
    physics: { type: "elasticity", young: 1, poisson: 0 },
    boundary: [
      { on: { region: "z < 1e-6" }, displacement: 0 },
      { on: { region: "z > 0.999999" }, pressure: 2 },
    ],
  });
  expect(row.iterations).toBeGreaterThan(3);
  expect(row.iterations).toBeLessThan(30);
  expect(row.energy).toBeCloseTo(2, 4);
  expect(row.maxDisplacement).toBeCloseTo(2, 3);
});

it("iterates until the error is small beside the strain, however far the body is shifted", async () => {
  const row = await solveImmersed(boxSoup(), {
    refine: 1,
    physics: { type: "elasticity", young: 1, poisson: 0 },
    boundary: [
      { on: { region: "z < 1e-6" }, displacement: { x: 0, y: 0, z: 1000 } },
      { on: { region: "z > 0.999999" }, pressure: 2 },
    ],
  });
  expect(row.iterations).toBeGreaterThan(3);
  expect(row.energy).toBeCloseTo(2, 3);
  expect(row.maxVonMises).toBeCloseTo(2, 2);
});
