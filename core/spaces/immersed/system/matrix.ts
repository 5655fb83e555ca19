import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { asIntegers } from "../../../numerics/sparse/shared-integers.ts";
import { SLOTS } from "../basis/basis.ts";
import { Room } from "../integration/integrator.ts";
import { Sampler } from "../integration/sampler.ts";
import type { Form } from "./form.ts";
import type { Layout } from "./layout.ts";
import type { Safeguards } from "./piece-matrix.ts";
import { pieceMatrices } from "./piece-matrix.ts";
import { tieMatrices } from "./tie-matrix.ts";
import { DUST } from "./ties.ts";

/**
 * A team call. Each task owns a run of rows and visits every element that reaches them, in one order, so the sums do not
 * depend on how the rows are shared out.
 */
export function assembleMatrix(layout: Layout, form: Form, safeguards: Safeguards, values: Float64Array): Float64Array {
  const { team, basis, ties, elements, pattern, parts } = layout;
  const { components } = form;
  const area = components * components;
  const tasks = team.size === 1 ? 1 : 2 * team.size;
  team.each(tasks, (task) => {
    const { kernels, scratch } = team;
    const [first, end] = [task, task + 1].map((share) => Math.floor((share * basis.dofs) / tasks));
    values.fill(0, area * pattern.starts[first], area * pattern.starts[end]);
    const sampler = new Sampler(layout);
    const [ofPiece, ofTie] = [pieceMatrices(form, sampler, safeguards), tieMatrices(form, sampler)];
    const places = asIntegers(scratch.take(basis.dofs), basis.dofs).fill(-1).byteOffset;
    const [basisAt, matrixAt] = [
      [basis.starts, basis.unknowns, basis.weights],
      [pattern.starts, pattern.columns, values],
    ].map((arrays) => scratch.placeIntegers(Int32Array.from(arrays, ({ byteOffset }) => byteOffset)));
    const rows = asIntegers(scratch.take(SLOTS), 2 * SLOTS);
    const work = new Room(team);
    const count = basis.leaves.length + (form.contacts ? ties.length : 0);
    for (let element = 0; element < count; element++) {
      let reaches = false;
      for (let at = elements.starts[element]; at < elements.starts[element + 1] && !reaches; at++)
        reaches = elements.items[at] >= first && elements.items[at] < end;
      if (!reaches) continue;
      const tie = element < basis.leaves.length ? undefined : ties[element - basis.leaves.length];
      const leaves: number[] = tie?.leaves ?? [element];
      const slots = SLOTS * leaves.length;
      for (let slot = 0; slot < slots; slot++)
        rows[slot] = basis.rows[SLOTS * leaves[slot < SLOTS ? 0 : 1] + (slot % SLOTS)];
      sampler.selectLeaf(leaves[0]);
      const matrix = addressOf(tie ? ofTie(tie) : ofPiece(parts.partOf[element] === DUST));
      const room = addressOf(
        work.atLeast((elements.starts[element + 1] - elements.starts[element]) * (1 + slots * area)),
      );
      kernels.addElement(components, slots, rows.byteOffset, matrix, basisAt, matrixAt, first, end, places, room);
    }
  });
  return values;
}
