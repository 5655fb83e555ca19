import { InputError } from "../errors.ts";
import { describeFace, endOf, type Face, normalAxisOf, patchOf, tangentAxesOf } from "../splines/model.ts";
import type { Interface, Topology } from "../topology/types.ts";
import { End, type Groups, gluedIndices, type InterfacePlan, type PatchLayout } from "./plan.ts";

/** The places of a face's coefficients: `first + i * strides[0] + j * strides[1]`. */
export interface FaceGrid {
  first: number;
  sizes: [number, number];
  strides: [number, number];
}

/** Where a patch's coefficients lie: those of the solution, or its control points. */
export interface NetLayout extends Pick<PatchLayout, "strides" | "offset"> {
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

/** Groups the indices of `keys` by their key, leaving out those whose key is negative. */
function groupByKey(keys: Int32Array, count: number): Groups {
  const starts = new Int32Array(count + 1);
  for (const key of keys) if (key >= 0) starts[key + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const items = new Int32Array(starts[count]);
  keys.forEach((key, index) => {
    if (key >= 0) items[next[key]++] = index;
  });
  return { starts, items };
}

/** Numbers the distinct non-negative values of `keys` from 0, in order of appearance. Returns how many there are. */
function renumber(keys: Int32Array): number {
  const numbers = new Map<number, number>();
  keys.forEach((key, index) => {
    if (key < 0) return;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    keys[index] = numbers.get(key) as number;
  });
  return numbers.size;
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

/** `freeOwner` gives the lowest place of an unknown, or -1 for a fixed one. */
function planInterfaces(layouts: PatchLayout[], ends: Uint8Array, freeOwner: (place: number) => number): InterfacePlan {
  const firstSlot = [0];
  const places: number[] = [];
  const owners: number[] = [];
  const corners = new Int32Array(8 * layouts.length);
  layouts.forEach(({ axes, sizes, strides, offset }, patch) => {
    for (let normal = 0; normal < 3; normal++) {
      const [us, vs, ws] = sizes.map((size, axis) =>
        axis === normal ? gluedIndices(ends, patch, axis, axes[axis].size) : [...Array(size).keys()],
      );
      for (const k of ws) {
        for (const j of vs) {
          for (const i of us) {
            const place = offset + i + j * strides[1] + k * strides[2];
            places.push(place);
            owners.push(i < axes[0].size ? freeOwner(place) : -1);
          }
        }
      }
      firstSlot.push(places.length);
    }
    for (let corner = 0; corner < 8; corner++) {
      const steps = axes.map(({ size }, axis) => ((corner >> axis) & 1) * (size - 1) * strides[axis]);
      corners[8 * patch + corner] = freeOwner(offset + steps[0] + steps[1] + steps[2]);
    }
  });
  const nodes = Int32Array.from(owners);
  const slots = groupByKey(nodes, renumber(nodes));
  const coarseSize = renumber(corners);
  return { firstSlot: Int32Array.from(firstSlot), places: Int32Array.from(places), nodes, slots, corners, coarseSize };
}

export interface Numbering {
  dofs: number;
  ends: Uint8Array;
  copies: Groups;
  fixed: Int32Array;
  interfaces: InterfacePlan;
}

export function numberUnknowns(
  layouts: PatchLayout[],
  length: number,
  topology: Topology,
  fixedFaces: Face[],
): Numbering {
  const owners = glue(layouts, length, topology);
  const ends = new Uint8Array(6 * layouts.length).fill(End.glued);
  for (const face of topology.boundary) ends[face] = End.free;
  const isFixed = new Uint8Array(length);
  for (const face of fixedFaces) {
    ends[face] = End.fixed;
    forEachOnFace(faceGrid(layouts, face), (place) => {
      isFixed[owners[place]] = 1;
    });
  }
  const fixed: number[] = [];
  const sharedOwners = new Int32Array(length).fill(-1);
  let dofs = layouts.reduce((sum, { axes }) => sum + axes[0].size * axes[1].size * axes[2].size, 0);
  for (let place = 0; place < length; place++) {
    const owner = owners[place];
    if (isFixed[owner]) fixed.push(place);
    if (owner === place) continue;
    sharedOwners[place] = sharedOwners[owner] = owner;
    dofs--;
  }
  return {
    dofs,
    ends,
    copies: groupByKey(sharedOwners, renumber(sharedOwners)),
    fixed: Int32Array.from(fixed),
    interfaces: planInterfaces(layouts, ends, (place) => (isFixed[owners[place]] ? -1 : owners[place])),
  };
}
