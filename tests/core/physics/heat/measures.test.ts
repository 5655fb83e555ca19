import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveTask } from "../../../../core/analysis/solve-task.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { evaluatePatch } from "../../../../core/geometry/splines/evaluate.ts";
import { locate } from "../../../../core/geometry/volumes/locate.ts";
import { bentBlocks, figuresOf, heatTask, soloTeam, WAVE } from "../../../support/engine.ts";

const eachFace = (faces) => ({ probes: [], faces: faces.map((face) => ({ name: String(face), faces: [face] })) });

describe("measures", () => {
  it("give the wave's flow through each of a cube's fixed faces, though they share edges", () => {
    const cube = blockModel({ blocks: [1, 1, 1], degree: 1, elements: 1 });
    const problem = (faces) => ({
      measures: { ...eachFace(faces), probes: [{ name: "p", patch: 0, at: [0.2, 0.3, 0.9] }] },
    });
    const { faces, probes, balance } = figuresOf(cube, { degree: 3, refine: 3, problem });
    const [x, y, z] = [(1 - Math.cos(2)) / 2, Math.sin(3) / 3, Math.E - 1];
    const flows = [-2 * y * z, 2 * Math.cos(2) * y * z, 0, -3 * Math.sin(3) * x * z, -x * y, Math.E * x * y];
    for (const [face, flow] of flows.entries()) expect(faces[face].heatFlow).toBeCloseTo(flow, 3);
    expect(faces[5].area).toBeCloseTo(1, 12);
    expect(faces[5].meanTemperature).toBeCloseTo(Math.E * x * y, 4);
    expect(probes.p).toBeCloseTo(Math.sin(0.4) * Math.cos(0.9) * Math.exp(0.9), 3);
    expect(balance.source).toBeCloseTo(12 * x * y * z, 6);
  });

  it.each(["lookup", "gauss", "bezier"])("balance the source with every kind of condition (%s)", (method) => {
    const problem = (faces) => ({
      measures: eachFace(faces),
      boundary: [
        { faces: faces.slice(0, 3), temperature: `300 + ${WAVE}` },
        { faces: faces.slice(3, 5), flux: "2 + x" },
        { faces: faces.slice(5, 9), convection: { coefficient: "3 + y", ambient: 290 } },
      ],
    });
    const { faces, balance } = figuresOf(bentBlocks(), { refine: 3, method, problem });
    const total = Object.values(faces).reduce((sum, { heatFlow }) => sum + heatFlow, 0);
    expect(total).toBeCloseTo(-balance.source, 6);
    expect(Math.abs(balance.imbalance)).toBeLessThan(1e-7);
    expect(Object.values(faces).at(-1).heatFlow).toBe(0);
  });
});

it("problems that share a matrix get the same bits as alone", () => {
  const problemWith = (load) => (faces) => ({
    source: `${load}*x`,
    gradients: ["energy"],
    measures: eachFace(faces),
    boundary: [
      { faces: faces.slice(0, 2), temperature: load },
      { faces: faces.slice(2), convection: { coefficient: 2, ambient: -load } },
    ],
  });
  const tasks = [1, 7, 3].map((load) => heatTask(bentBlocks(), { problem: problemWith(load), field: true }));
  const solve = (task) => solveTask(soloTeam(), task, Infinity).map(({ seconds: _, ...result }) => result);
  expect(solve({ ...tasks[0], variants: tasks.slice(1).map((task) => task.problem) })).toEqual(tasks.flatMap(solve));
});

describe("locating a point", () => {
  it.each([figure({ member: 2, degree: 3 }), hollowSphereOctant()])(
    "finds any point of a body, faces included (%#)",
    (model) => {
      const parameter = fc.oneof(
        fc.constantFrom(0, 1),
        fc.integer({ min: 0, max: 1000 }).map((t) => t / 1000),
      );
      const property = fc.property(
        fc.nat(model.patches.length - 1),
        parameter,
        parameter,
        parameter,
        (patch, u, v, w) => {
          const point = [...evaluatePatch(model.patches[patch], [[u], [v], [w]]).points];
          expect(locate(model, point).distance).toBeLessThan(1e-8);
        },
      );
      fc.assert(property, { seed: 6, numRuns: 60 });
    },
  );

  it("says how far outside it is", () => {
    expect(locate(hollowSphereOctant(), [4, 4, 4]).distance * 11 * Math.sqrt(3)).toBeCloseTo(9 - 4 * Math.sqrt(3), 4);
  });
});
