import { mapTriple, type Triple } from "../../../base/triple.ts";
import { dot, norm, scaled, type Vector } from "../../../geometry/primitives/vector.ts";
import type { FacePiece } from "../../../geometry/regions/face-piece.ts";
import { type Face, faceOf, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import type { Probe, Site } from "../../space.ts";
import { heldFunctions } from "../assembly/holding.ts";
import { sampleShape } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { End } from "../plan/plan.ts";
import { gridAt, HAIR, normalsOn, tangentsAt, unitOf } from "./frames.ts";

/** The sine of the least inner kink that counts as a corner. Below it, a singularity is too weak for any mesh to show. */
const LEAST_KINK = 0.15;

/** A function of one patch, by its index along each direction. */
interface Node {
  patch: number;
  indices: Triple<number>;
}

/** In parameters: a probe this near to an edge is on it. */
const ON = 1e-5;
const COLLAPSED = 1e-3;

type Point = Pick<Probe, "patch" | "at">;

/** The function nearest to a point, in every patch that shares it. If `exact`, one at an end or a kink must be on it. */
function nodesNear({ plan, layouts }: Workspace, { patch, at }: Point, exact: boolean): Node[] {
  const { axes, strides, offset } = layouts[patch];
  const place = axes.reduce((sum, { greville, knots, degree }, axis) => {
    const gaps = greville.map((t, index) => {
      const gap = Math.abs(t - at[axis]);
      return exact && gap > ON && knots[index + 1] === knots[index + degree] ? 1 + gap : gap;
    });
    return sum + strides[axis] * gaps.indexOf(Math.min(...gaps));
  }, offset);
  const { starts, items } = (plan.contacts?.bonded ?? plan).copies;
  const item = items.indexOf(place);
  const group = starts.findLastIndex((start) => start <= item);
  return Array.from(item < 0 ? [place] : items.subarray(starts[group], starts[group + 1]), (copy) => {
    const owner = layouts.findLastIndex((layout) => layout.offset <= copy);
    const own = layouts[owner];
    return {
      patch: owner,
      indices: mapTriple(own.strides, (step, axis) => Math.floor((copy - own.offset) / step) % own.sizes[axis]),
    };
  });
}

function touches({ triangles }: FacePiece, u: number, v: number): boolean {
  const inside = (first: number): boolean => {
    const sides = [0, 2, 4].map((corner) => {
      const [from, to] = [first + corner, first + ((corner + 2) % 6)];
      const [du, dv] = [triangles[to] - triangles[from], triangles[to + 1] - triangles[from + 1]];
      return (du * (v - triangles[from + 1]) - dv * (u - triangles[from])) / Math.hypot(du, dv);
    });
    return Math.min(...sides) > -ON || Math.max(...sides) < ON;
  };
  for (let first = 0; first < triangles.length; first += 6) if (inside(first)) return true;
  return false;
}

/** A face, or where regions split it, its pieces that hold the exact point, or else the node or a function near it. */
function facesAt(workspace: Workspace, face: Face, { indices }: Node, exact?: Triple<number>): Face[] {
  const { layouts, pieces } = workspace;
  const own = pieces.flatMap((piece, index) => (piece.face === face ? [6 * layouts.length + index] : []));
  if (own.length === 0) return [face];
  const [a, b] = tangentAxesOf(face);
  if (exact) return own.filter((piece) => touches(pieces[piece - 6 * layouts.length], exact[a], exact[b]));
  const { size } = layouts[patchOf(face)].axes[a];
  const near = (held: number, at: number): boolean =>
    held === 1 && Math.abs((at % size) - indices[a]) <= 2 && Math.abs(Math.floor(at / size) - indices[b]) <= 2;
  return own.filter((piece) => heldFunctions(workspace, piece)?.some(near));
}

/** What meets at a point of a patch: exactly, or to within the mesh. Call it from a task. */
export function siteAt(workspace: Workspace, planar: boolean, given: Point, { exact }: { exact: boolean }): Site {
  const { team, plan, layouts, shapes } = workspace;
  const { ends } = plan.contacts?.bonded ?? plan;
  const nodes = nodesNear(workspace, given, exact);
  const faces: Site["faces"] = [];
  const inwards: Vector[] = [];
  for (const node of nodes) {
    const centre = mapTriple(layouts[node.patch].axes, ({ greville }, axis) => greville[node.indices[axis]]);
    const spot = exact ? (node.patch === given.patch ? given.at : centre) : undefined;
    const tangentsOn = (point: Triple<number>): Vector[] =>
      tangentsAt(sampleShape(team, shapes[node.patch], gridAt(point)), 0);
    const usual = tangentsOn([0.5, 0.5, 0.5]).map(norm);
    // Each octant by itself, since the shape may kink at a knot.
    for (let octant = 0; octant < 8; octant++) {
      const signs = mapTriple([1, 2, 4], (bit) => (octant & bit ? 1 : -1));
      const point = mapTriple(centre, (t, axis) => t + 100 * HAIR * signs[axis]);
      if (point.some((t) => t < 0 || t > 1)) continue;
      const tangents = tangentsOn(point);
      // Where a side collapses, the parameters say nothing of the angles.
      if (tangents.some((tangent, axis) => norm(tangent) < COLLAPSED * usual[axis])) continue;
      tangents.forEach((tangent, axis) => {
        inwards.push(scaled(unitOf(tangent), signs[axis]));
        const end = signs[axis] > 0 ? 0 : 1;
        const face = faceOf(node.patch, 2 * axis + end);
        if (Math.abs(centre[axis] - end) > HAIR || ends[face] === End.glued || (planar && axis === 2)) return;
        const normal = Array.from(normalsOn(workspace, face, gridAt(point))) as Vector;
        faces.push(...facesAt(workspace, face, node, spot).map((each) => ({ face: each, normal })));
      });
    }
  }
  const reentrant = faces.some(({ normal }) => inwards.some((inward) => dot(inward, normal) > LEAST_KINK));
  return { faces, bodies: [...new Set(nodes.map((node) => node.patch))], reentrant };
}
