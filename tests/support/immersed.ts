import { solveSolid } from "../../core/analysis/accuracy/on-solids.ts";
import { seededRandom } from "../../core/base/random.ts";
import { poseOnSolid } from "../../core/study/family/problem.ts";
import { checkSetup } from "../../core/study/reading/check-study.ts";
import { soloTeam } from "./engine.ts";
import { mended, type Soup } from "./meshes.ts";

/** A closed prism along z, on an outline that runs anticlockwise and is seen whole from `hub`. */
export function prismSoup(outline: number[][], height: number, hub = [0, 0]): Soup {
  return outline.flatMap((from, at) => {
    const to = outline[(at + 1) % outline.length];
    const [a, b, c] = [from, to, hub].map((point) => [...point, 0]);
    const [p, q, r] = [from, to, hub].map((point) => [...point, height]);
    return [
      [a, b, q],
      [a, q, p],
      [c, b, a],
      [r, p, q],
    ];
  });
}

/** A seeded rotation and shift, with the inverse as expressions for x, y and z. */
export function randomPose(seed: number) {
  const random = seededRandom(seed);
  const spin = [0, 1, 2, 3].map(() => random(-1, 1));
  const [w, a, b, c] = spin.map((part) => part / Math.hypot(...spin));
  const rows = [
    [1 - 2 * (b * b + c * c), 2 * (a * b - c * w), 2 * (a * c + b * w)],
    [2 * (a * b + c * w), 1 - 2 * (a * a + c * c), 2 * (b * c - a * w)],
    [2 * (a * c - b * w), 2 * (b * c + a * w), 1 - 2 * (a * a + b * b)],
  ];
  const shift = rows.map(() => random(-30, 30));
  const turn = (x, y, z) => rows.map((row) => row[0] * x + row[1] * y + row[2] * z);
  const [x, y, z] = [0, 1, 2].map(
    (axis) => `(${[..."xyz"].map((name, row) => `(${rows[row][axis]})*(${name}-(${shift[row]}))`).join("+")})`,
  );
  return { turn, move: (...point) => turn(...point).map((value, axis) => value + shift[axis]), x, y, z };
}

export async function solidTask(shape, { accuracy = 0.01, refine, ...setup }, options = {}) {
  const solid = Array.isArray(shape) ? (await mended(shape)).solid : shape;
  const posed = poseOnSolid(checkSetup({ physics: { type: "heat" }, ...setup }), { solid, warnings: [] });
  const control = refine === undefined ? { accuracy } : {};
  return { solid: posed.solid, problem: posed.problem, refine: refine ?? 0, options: { ...control, ...options } };
}

/** Solves triangles or a solid on this thread. `refine` turns accuracy control off. */
export async function solveImmersed(shape, setup, { limits = {}, ...options } = {}) {
  const [result] = solveSolid(soloTeam(), await solidTask(shape, setup, options), { bytes: 2 ** 30, ...limits });
  return { ...result.figures, warnings: result.warnings, result };
}
