import type { Face } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace, glue } from "../../../geometry/topology/glue.ts";
import type { Topology } from "../../../geometry/topology/types.ts";
import { End, type Groups, gluedIndices, type InterfacePlan, type Numbering, type PatchLayout } from "./plan.ts";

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

/** Fixes the unknowns that have one of `places`. `owners` are those of `ownersOf`. */
export function fixUnknowns(
  layouts: PatchLayout[],
  owners: Int32Array,
  ends: Uint8Array,
  places: number[],
): Pick<Numbering, "ends" | "fixed" | "interfaces"> {
  const isFixed = new Uint8Array(owners.length);
  for (const place of places) isFixed[owners[place]] = 1;
  const fixed: number[] = [];
  for (let place = 0; place < owners.length; place++) if (isFixed[owners[place]]) fixed.push(place);
  return {
    ends,
    fixed: Int32Array.from(fixed),
    interfaces: planInterfaces(layouts, ends, (place) => (isFixed[owners[place]] ? -1 : owners[place])),
  };
}

export function numberUnknowns(
  layouts: PatchLayout[],
  length: number,
  topology: Topology,
  fixedFaces: Face[],
): Numbering {
  const owners = glue(layouts, length, topology);
  const kinds = new Uint8Array(6 * layouts.length).fill(End.glued);
  for (const face of [...topology.boundary, ...(topology.lids ?? [])]) kinds[face] = End.free;
  const places: number[] = [];
  for (const face of fixedFaces) {
    kinds[face] = End.fixed;
    forEachOnFace(faceGrid(layouts, face), (place) => places.push(place));
  }
  const sharedOwners = new Int32Array(length).fill(-1);
  let dofs = layouts.reduce((sum, { axes }) => sum + axes[0].size * axes[1].size * axes[2].size, 0);
  for (let place = 0; place < length; place++) {
    const owner = owners[place];
    if (owner === place) continue;
    sharedOwners[place] = sharedOwners[owner] = owner;
    dofs--;
  }
  const { ends, fixed, interfaces } = fixUnknowns(layouts, owners, kinds, places);
  return { dofs, ends, copies: groupByKey(sharedOwners, renumber(sharedOwners)), fixed, interfaces };
}
