import type { Field } from "../../../base/field.ts";
import { dot, minus, norm, plus, scaled, type Vector, vectorAt } from "../../../geometry/primitives/vector.ts";
import { patchOf } from "../../../geometry/splines/model.ts";
import type { FaceDirection } from "../../vector-system.ts";
import { collocateFaces } from "../assembly/collocation.ts";
import { gridOnFace } from "../assembly/faces.ts";
import { forEachHeld } from "../assembly/holding.ts";
import { hostOf, type Workspace } from "../assembly/workspace.ts";
import { normalsOn } from "../evaluation/frames.ts";
import { ownersOf } from "../plan/plan.ts";

/** What one of the equation's held directions asks of one function. */
export interface Restraint {
  hold: number;
  /** The function's place in an array over the face. */
  at: number;
  along: Vector;
}

/** A function that is held, in all the patches that share it. */
export interface HeldNode {
  places: number[];
  /** The latest first, since that one's value counts. */
  restraints: Restraint[];
  /** Those that are independent, and an orthonormal basis of their directions. */
  binding: Restraint[];
  basis: Vector[];
}

export const UNITS: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Normals within about 10° belong to one smooth surface, which must stay free to slide across the seam. */
const SAME_SURFACE = 0.985;
const LEAST_SINE = 1e-3;

/** What is left of a vector without its parts along orthonormal ones. */
export const across = (vector: Vector, basis: Vector[]): Vector =>
  basis.reduce((rest, unit) => minus(rest, scaled(unit, dot(rest, unit))), vector);

/** Adds a unit vector's direction to an orthonormal basis, unless it is there. */
export function widen(basis: Vector[], along: Vector): boolean {
  const rest = across(along, basis);
  return norm(rest) > LEAST_SINE && basis.push(scaled(rest, 1 / norm(rest))) > 0;
}

/** For each place, the first of the same unknown. A planar shape moves alike through its thickness. */
function vectorOwners({ plan, layouts }: Workspace, planar: boolean): Int32Array {
  const owners = ownersOf(plan);
  for (const { offset, length, strides } of planar ? layouts : []) {
    for (let place = offset + strides[2]; place < offset + length; place++) owners[place] = owners[place - strides[2]];
  }
  return owners;
}

/** The directions in which each function is held. A normal is taken at the function's Greville point. */
export class Supports {
  readonly held: FaceDirection[];
  readonly owners: Int32Array;
  readonly nodes: HeldNode[];
  /** For each held direction that is a normal, that of each function on the face. */
  readonly normals: (Float64Array | undefined)[];
  readonly #workspace: Workspace;

  constructor(workspace: Workspace, held: FaceDirection[], planar: boolean) {
    const { team, layouts } = workspace;
    this.#workspace = workspace;
    this.held = held;
    this.owners = vectorOwners(workspace, planar);
    this.normals = team.map(held.length, (hold) => {
      if (held[hold].direction !== "normal") return undefined;
      const host = hostOf(workspace, held[hold].face);
      const grid = gridOnFace(host, (axis) => layouts[patchOf(host)].axes[axis].greville);
      return normalsOn(workspace, host, grid);
    });
    const nodes = new Map<number, HeldNode>();
    for (let hold = held.length - 1; hold >= 0; hold--) {
      const { face, direction } = held[hold];
      forEachHeld(workspace, face, (place, at) => {
        const node = nodes.get(this.owners[place]) ?? { places: [], restraints: [], binding: [], basis: [] };
        nodes.set(this.owners[place], node);
        const along = direction === "normal" ? vectorAt(this.normals[hold] as Float64Array, at) : UNITS[direction];
        const restraint = { hold, at, along };
        const continues = (other: Restraint): boolean =>
          direction === "normal" && held[other.hold].direction === "normal" && dot(other.along, along) > SAME_SURFACE;
        node.restraints.push(restraint);
        if (!node.binding.some(continues) && widen(node.basis, along)) node.binding.push(restraint);
      });
    }
    for (let place = 0; place < this.owners.length; place++) nodes.get(this.owners[place])?.places.push(place);
    this.nodes = [...nodes.values()];
  }

  /** Writes the held values to components that are zero. */
  impose(values: Field[], components: Float64Array[]): void {
    if (values.every(({ constant }) => constant === 0)) return;
    const coefficients = collocateFaces(
      this.#workspace,
      this.held.map(({ face }, hold) => ({ face, field: values[hold] })),
    );
    this.#workspace.team.each(1, () => {
      for (const { places, binding, basis } of this.nodes) {
        const shift = binding.reduce(
          (sum: Vector, { hold, at, along }, index) =>
            plus(
              sum,
              scaled(basis[index], (coefficients[hold].values[at] - dot(along, sum)) / dot(along, basis[index])),
            ),
          [0, 0, 0],
        );
        for (const place of places)
          for (const [axis, component] of components.entries()) component[place] = shift[axis];
      }
    });
  }
}
