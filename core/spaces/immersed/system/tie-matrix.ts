import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { SLOTS } from "../basis/basis.ts";
import type { Cell } from "../cutting/cell.ts";
import { pointIn } from "../cutting/pieces.ts";
import { splinesAt } from "../integration/element.ts";
import { Room } from "../integration/integrator.ts";
import type { Sampler } from "../integration/sampler.ts";
import { AREA, NORMAL, POINT } from "../integration/tables.ts";
import type { Form } from "./form.ts";
import { materialsOf } from "./form.ts";
import type { Tie } from "./ties.ts";

/** A bond gives as much as a layer of this share of a cell. Both sides have the same knots, so it does not lock. */
const BOND_THICKNESS = 1e-3;
const BOTH = 2 * SLOTS;

const splines = new Float64Array(18);

function writeSplines({ low, size, ends }: Cell, point: number[], sign: number, out: Float64Array, at: number): void {
  for (let axis = 0; axis < 3; axis++)
    splinesAt(ends[2 * axis], ends[2 * axis + 1], 1, (point[axis] - low[axis]) / size[axis], splines, 3 * axis, 9);
  for (let a = 0, to = at; a < 3; a++)
    for (let b = 3; b < 6; b++) for (let c = 6; c < 9; c++) out[to++] = sign * splines[a] * splines[b] * splines[c];
}

/** Gives the matrix of ∫ conductance [u] [v], over the slots of both of a tie's leaves. */
export function tieMatrices(form: Form, sampler: Sampler): (tie: Tie) => Float64Array {
  const { team, mesh } = sampler;
  const { components, contacts } = form;
  const materialOf = materialsOf(form, sampler);
  const [scalar, blocks] = [1, components ** 2].map((area) => team.scratch.take(area * BOTH * BOTH));
  const room = new Room(team);
  blocks.fill(0);
  return ({ leaves, points }) => {
    const [own, other] = leaves.map((leaf) => mesh.basis.leaves[leaf].cell);
    const modulus = Math.min(...[leaves[1], leaves[0]].map((leaf) => sampler.selectLeaf(leaf) && materialOf().modulus));
    const list = sampler.listOf(points.length / POINT);
    const { count, data } = list;
    data.set(points);
    const contact = contacts?.findLast(({ bodies }) => bodies.includes(own.body) && bodies.includes(other.body));
    const given = contact && sampler.sample(contact.conductance, list);
    const jumps = room.atLeast(BOTH * count);
    for (let point = 0; point < count; point++) {
      const at = POINT * point;
      let bond = 0;
      for (let axis = 0; axis < 3; axis++)
        bond += (modulus * Math.abs(data[at + NORMAL + axis])) / (BOND_THICKNESS * own.size[axis]);
      const root = Math.sqrt(Math.max(0, data[at + AREA]) * Math.min(bond, given?.[point] ?? bond));
      // Both are taken at one place, even across a gap, so that a rigid motion meets no resistance.
      const place = pointIn(own, data[at], data[at + 1], data[at + 2]);
      writeSplines(own, place, root, jumps, BOTH * point);
      writeSplines(other, place, -root, jumps, BOTH * point + SLOTS);
    }
    const address = addressOf(jumps);
    team.kernels.multiply(BOTH, BOTH, count, address, 1, BOTH, address, BOTH, addressOf(scalar), BOTH, false);
    if (components === 1) return scalar;
    for (let at = 0; at < BOTH * BOTH; at++) blocks[9 * at] = blocks[9 * at + 4] = blocks[9 * at + 8] = scalar[at];
    return blocks;
  };
}
