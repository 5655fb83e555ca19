import { InputError } from "../../base/errors.ts";
import { cross, distance, dot, minus, percent, plus, type Vector } from "../../geometry/primitives/vector.ts";
import type { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import type { Layout } from "../template/boundary-layout.ts";
import { describePlace, type Frame } from "../template/unit-frame.ts";

/** Shares of the surface's diagonal. */
const MAX_GAP = 0.05;
const MIN_SPACING = 1e-6;

export function checkGenus({ vertices, triangles }: Surface, { origins, faces }: Layout): void {
  const ofSurface = 1 - (vertices.length / 3 - triangles.length / 6) / 2;
  const ofTemplate = 1 - (new Set(origins).size - faces.length) / 2;
  if (ofSurface !== ofTemplate)
    throw new InputError(
      `the surface has genus ${ofSurface} and the template genus ${ofTemplate}; use a template with as many handles ` +
        "as the surface, or close the tunnels and bridges that do not belong to the shape",
    );
}

/** The point of the surface that is closest to each anchor, all in the surface's frame. */
export function landAnchors(anchors: Map<number, Vector>, surface: TriangleTree, frame: Frame): Map<number, Vector> {
  const landed = new Map<number, Vector>();
  for (const [node, point] of anchors) {
    const { dx, dy, dz, squared } = surface.closest(point, 0);
    if (!(squared <= MAX_GAP ** 2))
      throw new InputError(
        `the anchor of node ${node + 1}, at ${describePlace(frame, point)}, is ${percent(Math.sqrt(squared))} of the ` +
          `diagonal from the surface, and the limit is ${percent(MAX_GAP)}; put it on the surface, in the same units`,
      );
    const place = minus(point, [dx, dy, dz]);
    for (const [other, otherPlace] of landed)
      if (distance(place, otherPlace) < MIN_SPACING)
        throw new InputError(
          `the anchors of nodes ${other + 1} and ${node + 1} fall on one point of the surface, ` +
            `${describePlace(frame, place)}; move them apart`,
        );
    landed.set(node, place);
  }
  return landed;
}

/** The template's boundary, carried over by the anchors, encloses a negative volume if they are mirrored. */
export function checkHandedness(anchors: Map<number, Vector>, { origins }: Layout): void {
  const corners = Array.from(origins, (node) => {
    const anchor = anchors.get(node);
    if (!anchor)
      throw new InputError(`node ${node + 1} has no anchor; give one for each node of the template's boundary`);
    return anchor;
  });
  let volume = 0;
  for (let at = 0; at < corners.length; at += 4) {
    const quad = corners.slice(at, at + 4);
    volume += dot(quad.reduce(plus), cross(minus(quad[2], quad[0]), minus(quad[3], quad[1])));
  }
  if (volume < 0)
    throw new InputError(
      `the anchors are in mirrored order: nodes ${Array.from(origins.subarray(0, 4), (node) => node + 1).join(", ")} and ` +
        "those of the other faces should turn anticlockwise seen from outside; swap the left and right anchors, or mirror the template",
    );
}
