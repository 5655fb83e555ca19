import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeGismo } from "../../core/formats/splines/gismo-writer.ts";
import { readModel } from "../../core/formats/splines/read-model.ts";
import { hollowSphereOctant } from "../../core/geometry/shapes/hollow-sphere.ts";
import { findTopology } from "../../core/geometry/topology/find.ts";
import { certifyPatch } from "../../core/geometry/volumes/certify.ts";
import { readSummary, runCommand, scratchFolder, startCommand } from "../support/command.ts";
import { barFile, rodStudy } from "../support/studies.ts";

const COMMAND = ["optimize", "study.yaml", "--out", "out"];
const historyIn = (folder) => JSON.parse(readFileSync(join(folder, "out/history.json"), "utf8"));
const folderWith = (study) => scratchFolder({ "shapes/bar.xml": barFile(2), "study.yaml": rodStudy(study) });

/** A heated box with cold walls. Of all boxes of one volume, the cube is the warmest. */
const box = (optimize = {}) => ({
  parameters: { a: 1, b: 1, c: 0.5 },
  shape: { displacement: { x: "(a - 1)*x", y: "(b - 1)*y", z: "(c - 1)*z" } },
  physics: { source: 1 },
  boundary: [{ on: "all", temperature: 0 }],
  discretization: { degree: 3, refine: 2 },
  optimize: {
    objective: "meanTemperature",
    goal: "maximize",
    volume: "keep",
    parameters: Object.fromEntries(["a", "b", "c"].map((name) => [name, { from: 0.2, to: 2 }])),
    ...optimize,
  },
});

describe("isofleet optimize", () => {
  it("finds the cube, through shapes that each are better and keep the volume", async () => {
    const folder = folderWith(box());
    expect((await runCommand(folder, ...COMMAND)).status).toBe(0);
    const { steps, converged } = historyIn(folder);
    expect(converged).toBe(true);
    for (const [name, side] of Object.entries({ a: 0.5, b: 1, c: 1 }))
      expect(steps.at(-1).parameters[name]).toBeCloseTo(side, 2);
    for (const [index, { objective, volume }] of steps.entries()) {
      expect(objective).toBeGreaterThan(steps[index - 1]?.objective ?? 0);
      expect(volume).toBeCloseTo(1, 6);
    }
    const rows = readSummary(join(folder, "out")).models;
    expect(rows.map((row) => [row.name, row.meanTemperature])).toEqual([
      ["start", steps[0].objective],
      ["best", steps.at(-1).objective],
    ]);
    expect(readFileSync(join(folder, "out/report.html"), "utf8")).toContain("no better shape lies nearby");
  });

  it("holds the mesh that it chose for the start, and solves the end to the accuracy", async () => {
    const folder = folderWith({
      parameters: { a: 0 },
      shape: { displacement: { x: "a*x" } },
      physics: { source: 1 },
      boundary: [{ on: "all", temperature: 0 }],
      optimize: { objective: "smoothMaxTemperature", goal: "maximize", parameters: { a: { from: 0, to: 14 } } },
    });
    const { stdout } = await runCommand(folder, ...COMMAND);
    const [{ steps }, [start, best]] = [historyIn(folder), readSummary(join(folder, "out")).models];
    expect(steps[0].objective / start.smoothMaxTemperature).toBeCloseTo(1, 4);
    // A long bar is as warm as a square.
    expect(best.parameters.a).toBeGreaterThan(3);
    expect(best.maxTemperature / 0.0736714).toBeCloseTo(1, 1.7);
    const misled = Math.abs(steps.at(-1).objective - best.smoothMaxTemperature) > 0.02 * best.maxTemperature;
    expect(/On a mesh of its own/.test(stdout)).toBe(misled);
  });

  it("resumes after a kill, and ends as if it had never stopped", async () => {
    const [whole, broken] = [0, 1].map(() => folderWith(box()));
    const running = startCommand(broken, ...COMMAND);
    await expect.poll(() => existsSync(join(broken, "out/history.json")), { timeout: 60_000, interval: 2 }).toBe(true);
    running.child.kill("SIGKILL");
    await running.finished;
    const [, resumed] = await Promise.all([whole, broken].map((folder) => runCommand(folder, ...COMMAND)));
    expect(resumed.stderr).toMatch(/Resuming after step/);
    expect(historyIn(broken)).toEqual(historyIn(whole));

    writeFileSync(join(broken, "study.yaml"), JSON.stringify(rodStudy(box({ goal: "minimize", maxSteps: 1 }))));
    expect((await runCommand(broken, ...COMMAND)).stderr).toMatch(/history.json is from another study.*--restart/);
    expect((await runCommand(broken, ...COMMAND, "--restart")).stdout).toMatch(/maxSteps is reached/);
  });

  it("moves control points no further than they stay glued and unfolded", async () => {
    const controlPoints = { where: "z > 0.99", along: ["z"], maxMove: 5 };
    const folder = folderWith({ optimize: { objective: "volume", controlPoints, maxSteps: 8 } });
    expect((await runCommand(folder, ...COMMAND)).status).toBe(0);
    const best = readModel(readFileSync(join(folder, "out/best.xml")));
    expect(historyIn(folder).steps.at(-1).volume).toBeLessThan(1.5);
    expect(best.patches.map((patch) => certifyPatch(patch).certified)).toEqual([true, true]);
    expect(findTopology(best)).toMatchObject({ warnings: [], topology: { interfaces: [expect.anything()] } });
  });

  it.each([
    ["cannot be solved", "a * z", "1.5 - z", /conductivity/],
    ["cannot be made", "z * (a + 0.01 * (0.5 - a)^2.5)", 1, /not finite/],
  ])("steps back from a shape that %s, and says what stopped it", async (_, z, conductivity, cause) => {
    const folder = folderWith({
      parameters: { a: 0 },
      shape: { displacement: { z } },
      physics: { conductivity },
      optimize: { objective: "volume", goal: "maximize", parameters: { a: { from: 0, to: 3 } }, tolerance: 1e-3 },
    });
    for (const _run of ["first", "resumed"]) {
      const { status, stdout } = await runCommand(folder, ...COMMAND);
      expect(status).toBe(0);
      expect(stdout.split("the next step is blocked: ")[1]).toMatch(cause);
    }
    // The conductivity is sampled just inside the top, so the body may rise a little past its zero.
    expect(historyIn(folder).steps.at(-1).parameters.a).toSatisfy((a) => a > 0.49 && a < 0.7);
  });

  it("starts from a shape with a collapsed face and the wrong volume", async () => {
    const study = {
      models: "octant.xml",
      discretization: { refine: 1 },
      parameters: { s: 0 },
      shape: { displacement: { x: "s*x", y: "s*y", z: "s*z" } },
      physics: { source: 1 },
      boundary: [{ on: "all", temperature: 0 }],
      optimize: { objective: "energy", parameters: { s: { from: -0.5, to: 1 } }, volume: { min: 1000 } },
    };
    const folder = scratchFolder({ "octant.xml": writeGismo(hollowSphereOctant()), "study.yaml": study });
    expect((await runCommand(folder, ...COMMAND)).status).toBe(0);
    expect(historyIn(folder).steps.at(-1).parameters.s).toBeCloseTo(Math.cbrt(1000 / ((Math.PI / 6) * 602)) - 1, 5);
  });

  it.each([
    [box({ volume: { min: 100 } }), /infeasible: it asks for 100, and the nearest .* is 16\b/],
    [box({ volume: { min: 2, max: 1 } }), /infeasible: min, 2, is above max, 1/],
    [box({ parameters: { d: { from: 0, to: 1 } } }), /optimize.parameters.d: this is an unknown parameter/],
    [box({ parameters: { a: { from: 2, to: 3 } } }), /one value to start from, within these bounds/],
    [box({ parameters: undefined, controlPoints: { where: "z > 9", maxMove: 1 } }), /matches no control point/],
    [{}, /no `optimize` key/],
  ])("refuses what it cannot do (%#)", async (study, message) => {
    const folder = folderWith(study);
    const { status, stderr } = await runCommand(folder, ...COMMAND);
    expect(stderr).toMatch(message);
    expect([status, existsSync(join(folder, "out"))]).toEqual([2, false]);
  });
});
