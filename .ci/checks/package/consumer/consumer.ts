// A user's program, in a folder that `isofleet init` has filled. It is compiled strictly, and then run.
import { type Model, planFamily, runStudy, type Setup, Solver } from "isofleet";

function check(name: string, value: number | undefined, expected: number): void {
  if (!(Math.abs(Number(value) / expected - 1) < 1e-6)) throw new Error(`${name} is ${value}, not ${expected}`);
}

const [row] = (await runStudy("study.yaml")).models;
if (row.status === "failed") throw new Error(row.error);
check("the base's heat flow", row.faces?.base.heatFlow, 48);

const axis = { degree: 1, knots: Float64Array.of(0, 0, 1, 1) };
const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [corner & 1, (corner >> 1) & 1, corner >> 2]);
const cube: Model = { patches: [{ axes: [axis, axis, axis], points: Float64Array.from(corners) }] };
const setup: Setup = { physics: { source: 1 }, boundary: [{ on: { patch: 0, side: "u0" }, temperature: 0 }] };
const solver = new Solver({ threads: 1 });
const solution = await solver.solve(planFamily(cube, setup), cube).finally(() => solver.close());
check("the cube's mean temperature", solution.meanTemperature, 1 / 3);

// @ts-expect-error Types that had decayed to `any` would let this through.
export const unknownMethod: Setup["method"] = "fast";
