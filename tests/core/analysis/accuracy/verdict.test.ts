import { expect, it } from "vitest";
import { judge } from "../../../../core/analysis/accuracy/solids/verdict.ts";
import { physicsOf } from "../../../../core/physics/table.ts";

/** Meshes on which the energy creeps, with these peaks at a place that looks smooth. */
function verdictOn(peaks: number[]) {
  const details = {
    ...{ peak: { place: [1, 2, 3], causes: [] }, singular: [], typicalStress: 1, typicalForce: 1 },
    noise: { energy: 0, stress: 0 },
  };
  return peaks.reduce((before, maxVonMises, mesh) => {
    const figures = { maxVonMises, maxDisplacement: 1, energy: 1 + 1e-3 * mesh };
    return judge(physicsOf({ type: "elasticity" }), { figures, details, warnings: [] }, 1e-3 / 2 ** mesh, 0.01, before);
  }, undefined);
}

it("chases a smooth peak until it settles", () => {
  expect(verdictOn([1, 1.3, 1.4]).error).toBeGreaterThan(0.01);
  expect(verdictOn([1, 1.3, 1.4, 1.44, 1.45])).toMatchObject({ warnings: [], error: expect.closeTo(0, 2) });
});

it("flags a peak that never settles, and stops chasing it", () => {
  const { warnings, error } = verdictOn([1, 1.3, 1.7, 2.2, 2.9]);
  expect(warnings).toEqual([expect.stringMatching(/depends on the mesh.*\(1, 2, 3\)/)]);
  expect(error).toBeLessThan(0.01);
});
