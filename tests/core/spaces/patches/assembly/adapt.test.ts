import { describe, expect, it } from "vitest";
import { compileField } from "../../../../../core/base/expression/compile.ts";
import { blockModel } from "../../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../../../../../core/geometry/shapes/hollow-sphere.ts";
import { chooseTables } from "../../../../../core/spaces/patches/assembly/adapt.ts";
import { diffusionIntegrand } from "../../../../../core/spaces/patches/assembly/integrands.ts";
import { createWorkspace } from "../../../../../core/spaces/patches/assembly/workspace.ts";
import { bentBlocks, figuresOf, heatTask, relativeGap, soloTeam } from "../../../../support/engine.ts";

/** A square pushed out towards a disc. At 1, its Jacobian vanishes along four edges, as on a fitted limb. */
function roundedBar(roundness) {
  const map = (x, y, z) => {
    const [a, b] = [2 * x - 1, 2 * y - 1];
    const push = roundness * (2 - a * a - b * b);
    return [(a * (1 + push)) / 2, (b * (1 + push)) / 2, z];
  };
  return blockModel({ blocks: [1, 1, 1], degree: 2, elements: 1, map });
}

function samplesAlong(model, conductivity = 1) {
  const { plan } = heatTask(model, { degree: 3, refine: 4 });
  const workspace = createWorkspace(soloTeam(), plan, model, "lookup");
  const integrand = diffusionIntegrand(workspace.team, 0, workspace.shapes[0], compileField(conductivity));
  return chooseTables(workspace, [integrand])[0]().map(({ points }) => points.length);
}

describe("lookup's choice of samples, where Gauss takes 64 a direction", () => {
  it("is one on a box, and few on a gentle shape", () => {
    expect(samplesAlong(roundedBar(0))).toEqual([1, 1, 1]);
    expect(Math.max(...samplesAlong(bentBlocks()))).toBeLessThan(12);
  });

  it("grows towards a vanishing Jacobian, in the directions that need it", () => {
    const [u, v, w] = samplesAlong(roundedBar(1));
    expect(Math.min(u, v)).toBeGreaterThan(40);
    expect(w).toBe(1);
  });

  it("is Gauss's where a coefficient may jump", () => {
    expect(samplesAlong(roundedBar(0), "x < 0.1 ? 1 : 5")).toEqual([64, 64, 64]);
  });
});

describe("lookup stays within 1% of Gauss's error", () => {
  const spot = "exp(-150*((x - 0.3)^2 + (y - 0.55)^2 + (z - 0.6)^2))";
  const narrow = { exact: spot, source: `(900 - 90000*((x - 0.3)^2 + (y - 0.55)^2 + (z - 0.6)^2))*${spot}` };
  const limb = (degree) => ({ patches: figure({ member: 1, degree }).patches.slice(0, 1) });
  it.each([
    ["a vanishing Jacobian", roundedBar(1), { degree: 3, refine: 4 }],
    ["a nearly vanishing Jacobian", roundedBar(0.9), { degree: 2, refine: 4 }],
    ["a rough quadratic patch", limb(2), { degree: 2, refine: 3 }],
    ["a rough quartic patch", limb(4), { degree: 4, refine: 3 }],
    ["a narrow source", bentBlocks([1, 1, 1]), { degree: 2, refine: 5, problem: narrow }],
  ])("on %s", (_, model, settings) => {
    const [lookup, gauss] = ["lookup", "gauss"].map((method) => figuresOf(model, { ...settings, method }));
    expect(relativeGap(lookup.relativeL2Error, gauss.relativeL2Error)).toBeLessThan(0.01);
  });
});

describe("the paper's hollow sphere", () => {
  const [squared, sines] = ["(x^2 + y^2 + z^2)", "sin(x)*sin(y)*sin(z)"];
  const shell = `(${squared} - 121)*(${squared} - 81)`;
  const radial = "x*cos(x)*sin(y)*sin(z) + y*sin(x)*cos(y)*sin(z) + z*sin(x)*sin(y)*cos(z)";
  const source = `${sines}*(3*${shell} - 20*${squared} + 1212) - 8*(${squared} - 101)*(${radial})`;
  const problem = (faces) => ({ exact: `${sines}*${shell}`, source, boundary: [{ faces, temperature: 0 }] });
  const errors = [
    [3, 0.265],
    [4, 8.24e-3],
    [5, 2.71e-4],
  ];
  it.each(
    ["lookup", "gauss", "bezier"].flatMap((method) =>
      errors.slice(0, method === "bezier" ? 2 : 3).map((pair) => [method, ...pair]),
    ),
  )("has the known error with %s at refine %d", (method, refine, error) => {
    const { relativeL2Error } = figuresOf(hollowSphereOctant(), { degree: 3, refine, method, problem });
    expect(relativeGap(relativeL2Error, error)).toBeLessThan(0.005);
  });
});
