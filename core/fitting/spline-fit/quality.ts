import { cross, dot, type Vector, vectorAt } from "../../geometry/primitives/vector.ts";
import { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import { BoundaryMesh } from "../template/boundary-nets.ts";
import type { QuadNet } from "../template/control-nets.ts";
import { spreadPoints } from "./point-cloud.ts";

interface Distances {
  rms: number;
  farthest: number;
  /** Where the gap is widest, and the quad there. */
  place: Vector;
  quad: number;
}

/** Twice as dense as the samples that were fitted, so that what lies between those is seen. */
const DENSITY = 2;
const MAX_CLOUD_SIZE = 20_000;

export function enclosedVolume({ vertices, triangles }: Surface): number {
  let sum = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(vertices, triangles[at + corner]));
    sum += dot(a, cross(b, c));
  }
  return sum / 6;
}

/** The RMS is by area, and the mean of both ways. The surface's vertices count towards the farthest distance too. */
export function measureDistances(surface: TriangleTree, quads: QuadNet[], points: Float64Array): Distances {
  const boundary = new BoundaryMesh(quads, DENSITY).follow(points);
  const boundaryTree = new TriangleTree(boundary);
  const widest = { squared: -1, place: vectorAt(points, 0) };
  const meanSquare = (from: Float64Array, to: TriangleTree): number => {
    let sum = 0;
    for (let point = 0, guess = 0; point < from.length / 3; point++) {
      const { squared, triangle } = to.closest(from, point, guess);
      if (squared > widest.squared) Object.assign(widest, { squared, place: vectorAt(from, point) });
      sum += squared;
      guess = triangle;
    }
    return sum / (from.length / 3);
  };
  const size = Math.min(MAX_CLOUD_SIZE, boundary.shares.length);
  const outward = meanSquare(spreadPoints(boundaryTree, size).points, surface);
  const inward = meanSquare(spreadPoints(surface, size).points, boundaryTree);
  meanSquare(surface.surface.vertices, boundaryTree);
  const quad = boundary.quadOf[boundary.triangles[3 * boundaryTree.closest(widest.place, 0).triangle]];
  return { rms: Math.sqrt((outward + inward) / 2), farthest: Math.sqrt(widest.squared), place: widest.place, quad };
}
