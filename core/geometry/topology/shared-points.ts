import { basisCount } from "../splines/knots.ts";
import type { Model } from "../splines/model.ts";
import { faceGrid, glue, type NetLayout } from "./glue.ts";
import type { Interface, Topology } from "./types.ts";

/** A model's control points, numbered patch after patch. */
export interface SharedPoints {
  layouts: NetLayout[];
  /** For each control point, the first that is the same point. The two layers of a planar model are the same. */
  owners: Int32Array;
  /** Between neighbours of different degree, which share no control points. */
  unmatched: Interface[];
}

export function sharedPoints({ patches, planar }: Model, topology: Topology): SharedPoints {
  let count = 0;
  const layouts = patches.map((patch): NetLayout => {
    const [u, v, w] = patch.axes.map(basisCount);
    count += u * v * w;
    return { axes: [u, v, w].map((size) => ({ size })), strides: [1, u, u * v], offset: count - u * v * w };
  });
  const matches = ({ faces, swapped }: Interface): boolean => {
    const [own, other] = faces.map((face) => faceGrid(layouts, face).sizes);
    return own.every((size, direction) => size === other[swapped ? 1 - direction : direction]);
  };
  const owners = glue(layouts, count, { ...topology, interfaces: topology.interfaces.filter(matches) });
  for (const { strides, offset } of planar ? layouts : [])
    owners.copyWithin(offset + strides[2], offset, offset + strides[2]);
  return { layouts, owners, unmatched: topology.interfaces.filter((each) => !matches(each)) };
}

/** Gives every copy of a shared control point the sum of the vectors of all its copies. */
export function sumOverCopies({ layouts, owners }: SharedPoints, vectors: Float64Array[]): Float64Array[] {
  const sums = new Float64Array(3 * owners.length);
  const placeOf = (patch: number, at: number): number =>
    3 * owners[layouts[patch].offset + Math.floor(at / 3)] + (at % 3);
  for (const [patch, own] of vectors.entries())
    for (let at = 0; at < own.length; at++) sums[placeOf(patch, at)] += own[at];
  return vectors.map((own, patch) => own.map((_, at) => sums[placeOf(patch, at)]));
}
