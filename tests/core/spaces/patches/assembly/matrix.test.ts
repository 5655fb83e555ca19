import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assemblePlainly } from "../../../../../bench/plain-gauss.ts";
import { solveTask } from "../../../../../core/analysis/solve-task.ts";
import { compileField } from "../../../../../core/base/expression/compile.ts";
import { seededRandom } from "../../../../../core/base/random.ts";
import { grevillePoints } from "../../../../../core/geometry/splines/knots.ts";
import { layoutsOf } from "../../../../../core/spaces/patches/plan/plan.ts";
import { matrixBytesOf } from "../../../../../core/spaces/patches/plan/size.ts";
import { bend, bentBlocks, heatTask, soloTeam, solveHere } from "../../../../support/engine.ts";

const PHYSICS = { conductivity: "1 + x*y + z^2", source: "cos(x) + y*z" };

/** A bent patch with the given degree and inner knots along each direction. */
function patchWith(directions, rational) {
  const axes = directions.map(([degree, inner]) => ({
    degree,
    knots: Float64Array.from([...Array(degree + 1).fill(0), ...inner, ...Array(degree + 1).fill(1)]),
  }));
  const [us, vs, ws] = axes.map((axis) => [...grevillePoints(axis)]);
  const points = Float64Array.from(ws.flatMap((w) => vs.flatMap((v) => us.flatMap((u) => bend(u, v, w)))));
  const random = seededRandom(points.length);
  return {
    axes,
    points,
    weights: rational ? new Float64Array(points.length / 3).map(() => random(0.95, 1.05)) : undefined,
  };
}

/** The largest differences from the plain assembly, relative to its largest entries. */
function gapsFromPlain(patch, settings, points) {
  const task = heatTask({ patches: [patch] }, { ...settings, problem: PHYSICS, system: true });
  const { matrix, load } = solveTask(soloTeam(), task, Infinity)[0].system;
  const fields = { conductivity: compileField(PHYSICS.conductivity), source: compileField(PHYSICS.source), points };
  const plain = assemblePlainly(patch, layoutsOf(task.plan)[0].axes, fields);
  const { sizes, widths } = plain;
  const width = widths[0] * widths[1] * widths[2];
  const step = (i) =>
    (i % sizes[0]) +
    widths[0] * ((Math.floor(i / sizes[0]) % sizes[1]) + widths[1] * Math.floor(i / sizes[0] / sizes[1]));
  const left = plain.matrix.slice();
  matrix.values.forEach((value, at) => {
    const [row, column] = [matrix.rows[at], matrix.columns[at]];
    left[row * width + (width - 1) / 2 + step(column) - step(row)] -= value;
    if (row !== column) left[column * width + (width - 1) / 2 + step(row) - step(column)] -= value;
  });
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return {
    matrix: largest(left) / largest(plain.matrix),
    load: largest(load.map((value, at) => value - plain.load[at])) / largest(plain.load),
  };
}

describe("the assemblers against a plain element loop", () => {
  it("gauss equals it, on any degrees, knots and weights", () => {
    const direction = fc.oneof(
      fc.tuple(fc.integer({ min: 1, max: 4 }), fc.constantFrom([], [0.3], [0.2, 0.7])),
      fc.constant([2, [0.4, 0.4]]),
    );
    const directions = fc.tuple(direction, direction, direction);
    const property = fc.property(
      directions,
      fc.boolean(),
      fc.integer({ min: 1, max: 3 }),
      (knots, rational, degree) => {
        const gaps = gapsFromPlain(patchWith(knots, rational), { method: "gauss", degree, refine: 1 });
        expect(Math.max(gaps.matrix, gaps.load)).toBeLessThan(1e-13);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 15 });
  });

  it("gauss equals it at a degree that has no kernel of its own", () => {
    const patch = patchWith([
      [7, [0.5]],
      [1, []],
      [1, []],
    ]);
    expect(gapsFromPlain(patch, { method: "gauss", refine: 1 }).matrix).toBeLessThan(1e-13);
  });

  it.each([false, true])("lookup is within its tolerance of the exact integrals (rational: %s)", (rational) => {
    const patch = patchWith(
      [
        [2, [0.4]],
        [2, []],
        [2, []],
      ],
      rational,
    );
    const gaps = gapsFromPlain(patch, { method: "lookup", degree: 2, refine: 3 }, 5);
    expect(Math.max(gaps.matrix, gaps.load)).toBeLessThan(1e-4);
  });

  it.each([false, true])("bezier is far closer than gauss, and each option tightens it (rational: %s)", (rational) => {
    const patch = patchWith(
      [
        [2, []],
        [2, []],
        [2, []],
      ],
      rational,
    );
    const gap = (method, bezier) => gapsFromPlain(patch, { method, bezier, degree: 2, refine: 0 }, 18).matrix;
    const [plain, split, raised] = [{}, { subdivide: 1 }, { raiseDegree: 2 }].map((options) => gap("bezier", options));
    expect(plain).toBeLessThan(gap("gauss") / 50);
    expect(Math.max(split, raised)).toBeLessThan(plain / 5);
    expect(gap("bezier", { subdivide: 1, raiseDegree: 2 })).toBeLessThan(Math.min(split, raised));
  });
});

describe("the stencil matrix", () => {
  const cooled = (faces) => ({ boundary: [{ faces, convection: { coefficient: "2 + x", ambient: "y" } }] });

  it.each([0, 0.3, 0.8])("gives the same bits with a share of %d of it stored", (share) => {
    const task = heatTask(bentBlocks(), { degree: 3, refine: 3, problem: cooled, field: true });
    const [whole, part] = [Infinity, share * matrixBytesOf(task.plan)].map(
      (bytes) => solveTask(soloTeam(), task, bytes)[0],
    );
    expect(part.figures).toEqual(whole.figures);
    expect(part.fields).toEqual(whole.fields);
  });

  it.each([1e-9, undefined])(
    "when unstorable, steps with a rough matrix and still solves the true one (to %s)",
    (tolerance) => {
      const task = heatTask(bentBlocks(), { degree: 4, refine: 3, tolerance });
      const [stored, rough] = [false, true].map(
        (unstorable) => solveTask(soloTeam(), { ...task, plan: { ...task.plan, unstorable } }, 0)[0].figures,
      );
      expect(rough.residual).toBeLessThan(tolerance ?? 1e-10);
      expect(rough.residual).not.toBe(stored.residual);
      expect(rough.iterations).toBeLessThanOrEqual(stored.iterations + 1);
      expect(rough.energy / stored.energy).toBeCloseTo(1, 9);
      expect(rough.relativeL2Error / stored.relativeL2Error).toBeCloseTo(1, 2);
    },
  );

  it("is exported as a glued system that the solution satisfies", () => {
    const problem = (faces) => ({
      boundary: [{ faces: faces.slice(0, 2), temperature: "300 + y" }, ...cooled(faces.slice(2)).boundary],
    });
    const { system, figures } = solveHere(bentBlocks([2, 2, 1]), { problem, system: true, tolerance: 1e-12 });
    const { rows, columns, values, size } = system.matrix;
    const residual = system.load.slice();
    values.forEach((value, at) => {
      residual[rows[at]] -= value * system.solution[columns[at]];
      if (rows[at] > columns[at]) residual[columns[at]] -= value * system.solution[rows[at]];
    });
    expect(size).toBe(figures.dofs);
    expect(Math.max(...residual.map((value, at) => (system.fixed[at] ? 0 : Math.abs(value))))).toBeLessThan(1e-10);
    expect(system.fixed.reduce((sum, flag) => sum + flag)).toBe(28);
  });
});
