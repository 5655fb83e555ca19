import { mapTriple, type Triple } from "../../base/triple.ts";
import {
  cross,
  distance,
  dot,
  minus,
  norm,
  plus,
  scaled,
  type Vector,
  vectorAt,
} from "../../geometry/primitives/vector.ts";
import { evaluatePatch } from "../../geometry/splines/evaluate.ts";
import { grevillePoints, uniformKnots } from "../../geometry/splines/knots.ts";
import { netCounts, netStrides } from "../../geometry/splines/net.ts";
import type { Template } from "../../geometry/surfaces/types.ts";
import { type Layout, nodeAt } from "../template/boundary-layout.ts";
import { sampleCount } from "../template/boundary-nets.ts";
import { type BlockNet, gather, indexIn, type QuadNet } from "../template/control-nets.ts";
import { applyRadialMap, solveRadialMap } from "./radial-map.ts";

/** The map of one block. Its coordinates are the template's, from the block's centre and in units of the radius. */
export interface BlockMap {
  corners: Float64Array;
  handles: Float64Array;
  /** The boundary sample that each handle goes to. */
  samples: Int32Array;
  solved: Float64Array;
}

interface Handle {
  place: Vector;
  sample: number;
}

/** Of the supports, in distances from a block's centre to its farthest handle. */
const RADIUS = 1.5;
const MAX_HANDLES = 80;

const meanOf = (points: Vector[]): Vector => scaled(points.reduce(plus), 1 / points.length);

/** The corners, the middles of the sides and the centre of each block's boundary quads. */
function handlesByBlock({ nodes, blocks }: Template, { faces, origins }: Layout, quads: QuadNet[]): Handle[][] {
  const byBlock = Array.from({ length: blocks.length / 8 }, (): Handle[] => []);
  const named = new Map<string, Handle>();
  let start = 0;
  for (const [quad, { axes }] of quads.entries()) {
    const [columns, rows] = axes.map((axis) => sampleCount(axis));
    for (const [at, corners] of [[0], [0, 1], [1], [0, 3], [0, 1, 2, 3], [1, 2], [3], [2, 3], [2]].entries()) {
      const spanned = corners.map((corner) => origins[4 * quad + corner]).sort();
      const handle = named.get(spanned.join()) ?? {
        place: meanOf(spanned.map((node) => vectorAt(nodes, node))),
        sample: start + ((at % 3) * (columns - 1) + Math.floor(at / 3) * (rows - 1) * columns) / 2,
      };
      named.set(spanned.join(), handle);
      byBlock[Math.floor(faces[quad] / 6)].push(handle);
    }
    start += columns * rows;
  }
  return byBlock;
}

/** Whether the handles stand clear of every plane, as the linear part of the map needs. */
function spanSpace(handles: Handle[], thickness: number): boolean {
  if (handles.length < 4) return false;
  const offsets = handles.map(({ place }) => minus(place, handles[0].place));
  const farthest = (size: (offset: Vector) => number): Vector => offsets.reduce((a, b) => (size(b) > size(a) ? b : a));
  const along = farthest(norm);
  const normal = cross(
    along,
    farthest((offset) => norm(cross(along, offset))),
  );
  return offsets.some((offset) => Math.abs(dot(offset, normal)) > thickness * norm(normal));
}

/**
 * A block's handles are on itself and on the blocks that are the fewest faces away, so a finger is not moved by the
 * next finger, however close that lies.
 */
export function planInterior(
  template: Template,
  layout: Layout,
  interfaces: [number, number][],
  quads: QuadNet[],
): BlockMap[] {
  const byBlock = handlesByBlock(template, layout, quads);
  const neighbours = byBlock.map((): number[] => []);
  for (const [a, b] of interfaces.map((pair) => pair.map((face) => Math.floor(face / 6)))) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  return byBlock.map((_, block) => {
    const corners = Array.from({ length: 8 }, (_corner, corner) =>
      vectorAt(template.nodes, nodeAt(template, block, corner)),
    );
    const centre = meanOf(corners);
    const thickness = Math.min(...[1, 2, 4].map((corner) => distance(corners[0], corners[corner]))) / 2;
    let near = [block];
    let handles: Handle[] = [];
    for (let before = 0; near.length > before && !spanSpace(handles, thickness); ) {
      before = near.length;
      near = [...new Set([...near, ...near.flatMap((other) => neighbours[other])])];
      const all = [...new Set(near.flatMap((other) => byBlock[other]))];
      handles = all.filter((_handle, at) => at % Math.ceil(all.length / MAX_HANDLES) === 0);
    }
    const radius = RADIUS * Math.max(...handles.map(({ place }) => distance(place, centre)));
    const local = (places: Vector[]): Float64Array =>
      new Float64Array(places.flatMap((place) => scaled(minus(place, centre), 1 / radius)));
    const places = local(handles.map(({ place }) => place));
    return {
      corners: local(corners),
      handles: places,
      samples: Int32Array.from(handles, ({ sample }) => sample),
      solved: solveRadialMap(places),
    };
  });
}

const LINE = uniformKnots(1, 1);

/** Coons's blend, at a point of an edge, a face or the inside of a block, of values on the border of that part. */
function blendBorder(values: (at: number) => number, sites: Triple<Float64Array>, index: Triple<number>): number {
  const counts = mapTriple(sites, ({ length }) => length);
  const strides = netStrides(counts);
  const blend = (axis: number, at: number, moved: boolean): number => {
    if (axis === 3) return moved ? values(at) : 0;
    const kept = blend(axis + 1, at + index[axis] * strides[axis], moved);
    const share = sites[axis][index[axis]];
    if (index[axis] === 0 || index[axis] === counts[axis] - 1) return kept;
    return (
      kept -
      (1 - share) * blend(axis + 1, at, true) -
      share * blend(axis + 1, at + (counts[axis] - 1) * strides[axis], true)
    );
  };
  return -blend(0, 0, false);
}

/**
 * Sets the control points that are still NaN: nodes, then edges, faces and insides. Each goes where its block's map
 * takes it, corrected by a blend of what the map misses on the border, so that it joins what has been set before.
 */
export function fillInterior(nets: BlockNet[], maps: BlockMap[], samples: Float64Array, points: Float64Array): void {
  const sites = nets.map(({ axes }) => mapTriple(axes, grevillePoints));
  const images = maps.map((map, block) => {
    const inTemplate = evaluatePatch({ axes: [LINE, LINE, LINE], points: map.corners }, sites[block]).points;
    return applyRadialMap(map.handles, map.solved, gather(samples, map.samples), inTemplate);
  });
  for (let dimension = 0; dimension <= 3; dimension++) {
    for (const [block, { axes, ids }] of nets.entries()) {
      const counts = netCounts(axes);
      for (const [at, id] of ids.entries()) {
        if (!Number.isNaN(points[3 * id])) continue;
        const index = indexIn(counts, at);
        if (index.filter((i, axis) => i > 0 && i < counts[axis] - 1).length !== dimension) continue;
        for (let c = 0; c < 3; c++) {
          const missed = (other: number): number => points[3 * ids[other] + c] - images[block][3 * other + c];
          points[3 * id + c] = images[block][3 * at + c] + blendBorder(missed, sites[block], index);
        }
      }
    }
  }
}
