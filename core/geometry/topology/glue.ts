import { InputError } from "../../base/errors.ts";
import type { Triple } from "../../base/triple.ts";
import type { Face } from "../splines/model.ts";
import { describeFace, endOf, normalAxisOf, patchOf, tangentAxesOf } from "../splines/model.ts";
import type { Interface, Topology } from "./types.ts";

/** The places of a face's coefficients: `first + i * strides[0] + j * strides[1]`. */
export interface FaceGrid {
  first: number;
  sizes: [number, number];
  strides: [number, number];
}

/** Where a patch's coefficients lie: those of the solution, or its control points. */
export interface NetLayout {
  strides: Triple<number>;
  offset: number;
  axes: { size: number }[];
}

export function faceGrid(layouts: NetLayout[], face: Face): FaceGrid {
  const { axes, strides, offset } = layouts[patchOf(face)];
  const normal = normalAxisOf(face);
  const [a, b] = tangentAxesOf(face);
  const first = offset + endOf(face) * (axes[normal].size - 1) * strides[normal];
  return { first, sizes: [axes[a].size, axes[b].size], strides: [strides[a], strides[b]] };
}

const placeOn = ({ first, strides }: FaceGrid, i: number, j: number): number => first + i * strides[0] + j * strides[1];

export function forEachOnFace(grid: FaceGrid, visit: (place: number, i: number, j: number) => void): void {
  for (let j = 0; j < grid.sizes[1]; j++) {
    for (let i = 0; i < grid.sizes[0]; i++) visit(placeOn(grid, i, j), i, j);
  }
}

/** For each place in a vector, the lowest place of the same unknown. */
export function glue(layouts: NetLayout[], length: number, topology: Topology): Int32Array {
  const owners = new Int32Array(length).map((_, place) => place);
  const ownerOf = (start: number): number => {
    let place = start;
    while (owners[place] !== place) place = owners[place] = owners[owners[place]];
    return place;
  };
  const join = (first: number, second: number): void => {
    const [a, b] = [ownerOf(first), ownerOf(second)];
    owners[Math.max(a, b)] = Math.min(a, b);
  };
  const joinFaces = ({ faces, swapped, reversed }: Interface): void => {
    const [own, other] = faces.map((face) => faceGrid(layouts, face));
    if (own.sizes.some((size, direction) => size !== other.sizes[swapped ? 1 - direction : direction])) {
      throw new InputError(`${faces.map(describeFace).join(" and ")} do not conform: their knots differ`);
    }
    forEachOnFace(own, (place, i, j) => {
      const first = reversed[0] ? own.sizes[0] - 1 - i : i;
      const second = reversed[1] ? own.sizes[1] - 1 - j : j;
      join(place, swapped ? placeOn(other, second, first) : placeOn(other, first, second));
    });
  };
  topology.interfaces.forEach(joinFaces);
  // Functions that meet in one point are one unknown: left apart, their stiffness integrals diverge.
  for (const { face, along } of topology.collapsed) {
    const grid = faceGrid(layouts, face);
    forEachOnFace(grid, (place, i, j) => join(place, placeOn(grid, along[0] ? 0 : i, along[1] ? 0 : j)));
  }
  for (let place = 0; place < length; place++) owners[place] = owners[owners[place]];
  return owners;
}
