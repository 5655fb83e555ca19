import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { type Face, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import type { Derive, FaceSamples, Fields, Peak, Probe } from "../../space.ts";
import { gridOnFace } from "../assembly/faces.ts";
import { type Grid, inBatches, sampleShape } from "../assembly/sampling.ts";
import { hostOf, pieceOf, type Workspace } from "../assembly/workspace.ts";
import type { PlanAxis } from "../plan/plan.ts";
import { gridAt, HAIR, normalsOn } from "./frames.ts";
import { GridNodes } from "./grid-nodes.ts";
import { siteAt } from "./site.ts";

/** How far a probe steps into its patch for gradients, where the parameters are degenerate. */
const MARGINS = [HAIR, 1e-3, 1e-2];
/** Along coarse directions, a peak could hide between the Greville points. */
const FEW_FUNCTIONS = 8;
/** A patch whose best sample is within this share of the best of all is searched more closely. */
const CONTENDING = 0.1;
const ZOOMS = 5;
const SAMPLES_OF_PIECE = 24;

export function probePatches(workspace: Workspace, fields: Fields, probes: Probe[], derive: Derive): number[][] {
  return workspace.team.map(probes.length, (index) => {
    const { patch, at } = probes[index];
    const tries = MARGINS.map((margin) => new GridNodes(workspace, fields, patch, gridAt(at), margin));
    let values: number[] = [];
    for (const nodes of tries) {
      values = Array.from(derive(nodes));
      if (!nodes.degenerate[0]) return values;
    }
    return Array.from(derive(tries[0]));
  });
}

/** The Greville points, with both sides of each at which slopes may jump. */
function searchPoints({ greville, knots, degree }: PlanAxis): Float64Array {
  const points = Array.from(greville).flatMap((t, index) => {
    const jumps = index > 0 && index < greville.length - 1 && knots[index + 1] === knots[index + degree];
    const between = index > 0 && greville.length <= FEW_FUNCTIONS ? [(greville[index - 1] + t) / 2] : [];
    return [...between, ...(jumps ? [t - HAIR, t + HAIR] : [t])];
  });
  return Float64Array.from(points);
}

interface Found {
  value: number;
  at: Triple<number>;
  /** Whether its gradients can be trusted. Any such node beats any other. */
  sound: boolean;
}

const beats = (a: Found, b: Found): boolean => (a.sound === b.sound ? a.value > b.value : a.sound);

function highestOn(workspace: Workspace, fields: Fields, patch: number, grid: Grid, derive: Derive): Found {
  let best: Found = { value: -Infinity, at: [0, 0, 0], sound: false };
  inBatches(workspace.team, grid, 2, (batch) => {
    const nodes = new GridNodes(workspace, fields, patch, batch);
    const [values, { degenerate }] = [derive(nodes), nodes];
    let top = 0;
    for (let node = 1; node < values.length; node++) {
      if (degenerate[node] === degenerate[top] ? values[node] > values[top] : degenerate[top]) top = node;
    }
    const strides = [1, batch[0].length, batch[0].length * batch[1].length];
    const at = mapTriple(batch, (points, axis) => points[Math.floor(top / strides[axis]) % points.length]);
    const found = { value: values[top], at, sound: !degenerate[top] };
    if (beats(found, best)) best = found;
  });
  return best;
}

export function peakOnPatches(workspace: Workspace, fields: Fields, derive: Derive, planar = false): Peak {
  const { team, layouts, shapes } = workspace;
  const gridOf = (patch: number): Grid =>
    mapTriple(layouts[patch].axes, (axis, direction) =>
      planar && direction === 2 ? Float64Array.of(0) : searchPoints(axis),
    );
  const scans = team.map(layouts.length, (patch) => highestOn(workspace, fields, patch, gridOf(patch), derive));
  const leader = scans.reduce((best, scan) => (beats(scan, best) ? scan : best));
  const climbs = team.map(layouts.length, (patch) => {
    let best = scans[patch];
    if (best.value < leader.value - CONTENDING * Math.abs(leader.value)) return best;
    const reach = gridOf(patch).map((points, axis) => {
      const index = points.indexOf(best.at[axis]);
      return Math.max(best.at[axis] - (points[index - 1] ?? 1), (points[index + 1] ?? 0) - best.at[axis], 0);
    });
    for (let zoom = 0; zoom < ZOOMS; zoom++) {
      const around = mapTriple(best.at, (t, axis) =>
        Float64Array.of(-2, -1, 0, 1, 2).map((step) =>
          Math.min(1, Math.max(0, t + (step * reach[axis]) / 3 ** (zoom + 1))),
        ),
      );
      const found = highestOn(workspace, fields, patch, around, derive);
      if (beats(found, best)) best = found;
    }
    return best;
  });
  const patch = climbs.reduce((best, climb, index) => (beats(climb, climbs[best]) ? index : best), 0);
  const { value, at } = climbs[patch];
  const [peak] = team.map(1, () => {
    const { x, y, z } = sampleShape(team, shapes[patch], gridAt(at)).points();
    return {
      value,
      place: [x[0], y[0], z[0]] as Vector,
      site: siteAt(workspace, planar, { patch, at }, { exact: false }),
    };
  });
  return peak;
}

/** One grid over a whole face, or single points spread over a piece. */
function gridsOver(workspace: Workspace, face: Face): Grid[] {
  const [host, piece] = [hostOf(workspace, face), pieceOf(workspace, face)];
  const { axes } = workspace.shapes[patchOf(host)].positions;
  if (!piece) {
    const counts = axes.map(({ knots }) => Math.min(12, knots.length));
    return [gridOnFace(host, (axis) => new Float64Array(counts[axis]).map((_, at) => (at + 0.5) / counts[axis]))];
  }
  const { triangles } = piece;
  const count = Math.min(SAMPLES_OF_PIECE, triangles.length / 6);
  return Array.from({ length: 3 * count }, (_, sample) => {
    const first = 6 * Math.floor((Math.floor(sample / 3) * triangles.length) / (6 * count));
    return gridOnFace(host, (axis) => {
      const [a, b, c] = [0, 1, 2].map(
        (corner) => triangles[first + 2 * ((sample + corner) % 3) + tangentAxesOf(host).indexOf(axis)],
      );
      return Float64Array.of((4 * a + b + c) / 6);
    });
  });
}

export function samplePatchFaces(workspace: Workspace, faces: Face[]): (FaceSamples & { face: Face })[] {
  const { team, plan, shapes } = workspace;
  const parts = [...new Set(plan.parts)];
  return team.map(faces.length, (index) => {
    const host = hostOf(workspace, faces[index]);
    const [points, normals]: number[][] = [[], []];
    for (const grid of gridsOver(workspace, faces[index])) {
      const { x, y, z } = sampleShape(team, shapes[patchOf(host)], grid).points();
      for (let at = 0; at < x.length; at++) points.push(x[at], y[at], z[at]);
      normals.push(...normalsOn(workspace, host, grid));
    }
    const part = parts.indexOf(plan.parts[patchOf(host)]);
    return { face: faces[index], part, points: Float64Array.from(points), normals: Float64Array.from(normals) };
  });
}
