import { mapTriple, type Triple } from "../../../base/triple.ts";
import { cross, dot, norm, scaled, type Vector } from "../../../geometry/primitives/vector.ts";
import { endOf, type Face, normalAxisOf, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { type Grid, type ShapeSamples, sampleShape } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";

/** A step in a parameter that leaves a collapsed face or picks one side of a knot, yet changes no slope that matters. */
export const HAIR = 1e-8;

export const gridAt = (at: Readonly<Triple<number>>): Grid => mapTriple(at, (t) => Float64Array.of(t));

export const inset = (grid: Grid, margin = HAIR): Grid =>
  mapTriple(grid, (points) => points.map((t) => Math.min(1 - margin, Math.max(margin, t))));

/** ∂u, ∂v and ∂w of the position at one sample. */
export const tangentsAt = ({ count, tangents }: ShapeSamples, sample: number): Triple<Vector> =>
  mapTriple([0, 3, 6], (row) => mapTriple([0, 1, 2], (axis) => tangents[(row + axis) * count + sample]));

/** Writes J times the gradients of u, v and w at one sample, and returns J. */
export function cofactorsAt({ count, tangents }: ShapeSamples, sample: number, out: Float64Array): number {
  for (let a = 0; a < 3; a++) {
    const b = 3 * ((a + 1) % 3) * count + sample;
    const c = 3 * ((a + 2) % 3) * count + sample;
    out[3 * a] = tangents[b + count] * tangents[c + 2 * count] - tangents[b + 2 * count] * tangents[c + count];
    out[3 * a + 1] = tangents[b + 2 * count] * tangents[c] - tangents[b] * tangents[c + 2 * count];
    out[3 * a + 2] = tangents[b] * tangents[c + count] - tangents[b + count] * tangents[c];
  }
  return out[0] * tangents[sample] + out[1] * tangents[count + sample] + out[2] * tangents[2 * count + sample];
}

/** 1 where a patch's parameters are right-handed, and else -1. */
export function handednessOf({ team, shapes }: Workspace, patch: number): number {
  return team.scratch.frame(() => {
    const [u, v, w] = tangentsAt(sampleShape(team, shapes[patch], gridAt([0.47, 0.52, 0.49])), 0);
    return dot(u, cross(v, w)) < 0 ? -1 : 1;
  });
}

/** What turns the cofactors across a whole face into its outward normal. */
export const outwardSign = (workspace: Workspace, face: Face): number =>
  (2 * endOf(face) - 1) * handednessOf(workspace, patchOf(face));

export const unitOf = (vector: Vector): Vector => scaled(vector, 1 / (norm(vector) || 1));

/** Tangents that are nearer to parallel than this leave the normal to rounding. */
const LEAST_SINE = 1e-4;

/** The outward unit normals of a whole face on a grid over it, three numbers a point. */
export function normalsOn(workspace: Workspace, face: Face, grid: Grid): Float64Array {
  const { team, shapes } = workspace;
  const sign = outwardSign(workspace, face) * (normalAxisOf(face) === 1 ? -1 : 1);
  const [a, b] = tangentAxesOf(face);
  const within = (margin: number): ShapeSamples => {
    const moved = mapTriple(inset(grid, margin), (points, axis) => (axis === a || axis === b ? points : grid[axis]));
    return sampleShape(team, shapes[patchOf(face)], moved);
  };
  const samples = within(0);
  let further: ShapeSamples | undefined;
  const normals = new Float64Array(3 * samples.count);
  for (let sample = 0; sample < samples.count; sample++) {
    let tangents = tangentsAt(samples, sample);
    if (norm(cross(tangents[a], tangents[b])) <= LEAST_SINE * (norm(tangents[a]) ** 2 + norm(tangents[b]) ** 2)) {
      further ??= within(LEAST_SINE);
      tangents = tangentsAt(further, sample);
    }
    normals.set(scaled(unitOf(cross(tangents[a], tangents[b])), sign), 3 * sample);
  }
  return normals;
}
