import { describe, expect, it } from "vitest";
import { blockModel } from "../../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../../../../../core/geometry/shapes/hollow-sphere.ts";
import { findTopology } from "../../../../../core/geometry/topology/find.ts";
import { buildPlan } from "../../../../../core/spaces/patches/plan/build.ts";
import { checkPlanFits } from "../../../../../core/spaces/patches/plan/size.ts";
import { planFingerprint } from "../../../../../core/spaces/patches/plan/spec.ts";
import { figuresOf } from "../../../../support/engine.ts";

function specOf(model, changes) {
  const { topology } = findTopology(model);
  return { model, topology, degree: 3, refine: 1, method: "lookup", fixedFaces: topology.boundary, ...changes };
}
const member = (index, changes) => specOf(figure({ member: index, degree: 3 }), changes);

describe("a plan", () => {
  it("is the same plain data from any member", () => {
    expect(structuredClone(buildPlan(member(0)))).toEqual(buildPlan(member(1)));
  });

  it("has a fingerprint that follows all it is built from", () => {
    const changes = [{}, { degree: 4 }, { refine: 2 }, { method: "gauss" }, { method: "bezier" }, { fixedFaces: [] }];
    changes.push({ method: "bezier", bezier: { subdivide: 1 } }, { method: "bezier", bezier: { raiseDegree: 1 } });
    const prints = [...changes.map((change) => member(0, change)), specOf(figure({ member: 0, degree: 2 }))].map(
      planFingerprint,
    );
    expect(new Set(prints).size).toBe(prints.length);
  });

  it("counts glued and collapsed functions once", () => {
    expect(buildPlan(member(0, { refine: 3 })).dofs).toBe(102_961);
    expect(buildPlan(specOf(hollowSphereOctant())).dofs).toBe(5 * 5 * 4 + 5);
  });

  it("raises a neighbour of lower degree along the shared face only", () => {
    const [low, high] = [1, 3].map((degree) => blockModel({ blocks: [2, 1, 1], degree, elements: 1 }).patches);
    const figures = figuresOf(
      { patches: [low[0], high[1]] },
      { degree: 2, refine: 0, problem: { exact: "x^2 + y^3", source: "-2 - 6*y" } },
    );
    expect(figures.dofs).toBe((3 + 4 - 1) * 4 * 4);
    expect(figures.relativeL2Error).toBeLessThan(1e-8);
  });

  it.each([9, 40, 5000])("that cannot fit (refine %d) is refused with one that can", (refine) => {
    let advice = "";
    try {
      checkPlanFits(member(0, { refine }), 1e9);
    } catch (error) {
      advice = error.message;
    }
    const [, degree, fitting] = advice.match(/degree (\d+) with refine (\d+) would fit/).map(Number);
    expect(() => checkPlanFits(member(0, { degree, refine: fitting }), 1e9)).not.toThrow();
    expect(() => checkPlanFits(member(0, { degree, refine: fitting + 1 }), 1e9)).toThrow(/memory/);
  });
});
