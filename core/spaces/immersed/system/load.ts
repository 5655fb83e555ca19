import { unchecked } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { SLOTS, scatter } from "../basis/basis.ts";
import { volumeOfCell } from "../cutting/cell.ts";
import { Element, VALUE } from "../integration/element.ts";
import { EXACT, FINE, Room } from "../integration/integrator.ts";
import type { Mesh, Sampler } from "../integration/sampler.ts";
import { sumOverLeaves } from "../integration/sampler.ts";
import { NODES } from "../integration/tables.ts";
import type { Form, Load } from "./form.ts";
import { byFace, identity, materialsOf } from "./form.ts";
import type { Grip } from "./grips.ts";
import { gripsOf } from "./grips.ts";
import type { Safeguards } from "./piece-matrix.ts";
import { timesNormal } from "./piece-matrix.ts";

const AXES = [0, 3, 6].map((row) => identity(3).slice(row, row + 3));

function pieceLoads(
  form: Form,
  load: Load,
  { tightening }: Safeguards,
  sampler: Sampler,
  loads: Float64Array,
): () => number {
  const { components } = form;
  const element = new Element(sampler, 1);
  const [weights, powers] = [NODES, SLOTS].map((count) => sampler.team.scratch.take(count));
  const factors = new Room(sampler.team);
  const materialOf = materialsOf(form, sampler);
  const [tractions, holds] = [byFace(load.tractions), byFace(form.holds)];

  function add(kind: number, way: number[], factor: number): void {
    if (way.every((part) => part === 0)) return;
    const tested = element.test(kind, weights);
    for (let part = 0, to = SLOTS * components * sampler.leaf; part < components; part++)
      for (let slot = 0; slot < SLOTS; slot++) loads[to++] += factor * way[part] * tested[slot];
  }

  function addGrip(grip: Grip): void {
    if (load.dilation && !grip.bare) {
      // The held face's traction includes this pressure, so it cancels the one that the volume's term puts there.
      const points = sampler.pointsOn(grip, EXACT);
      const [values, normals] = [
        sampler.sample(unchecked(load.dilation[sampler.cell.body]), points),
        factors.atLeast(points.count),
      ];
      for (let axis = 0; axis < 3; axis++) {
        if (!timesNormal(points, axis, normals, values)) continue;
        sampler.weigh(points, normals, weights);
        add(VALUE, grip.projector.slice(3 * axis, 3 * axis + 3), -1);
      }
    }
    for (const { hold, vector } of grip.duals) {
      if (load.values[hold].constant === 0) continue;
      const { tensor, modulus } = materialOf();
      const points = sampler.pointsOn(grip, EXACT);
      const values = sampler.sample(load.values[hold], points);
      sampler.weigh(points, values, weights);
      add(VALUE, vector, tightening * grip.tightness * modulus);
      if (grip.bare) continue;
      const normals = factors.atLeast(points.count);
      for (let axis = 0; axis < 3; axis++) {
        if (!timesNormal(points, axis, normals, values)) continue;
        sampler.weigh(points, normals, weights);
        for (let slope = 0; slope < 3; slope++) {
          const way = vector.map((_, c) =>
            vector.reduce((sum, part, b) => sum + part * tensor[(3 * b + axis) * 3 * components + 3 * c + slope], 0),
          );
          add(slope, way, -1);
        }
      }
    }
  }

  return () => {
    const { piece, cell, leaf } = sampler;
    const volume = volumeOfCell(cell);
    let supplied = 0;
    loads.fill(0, SLOTS * components * leaf, SLOTS * components * (leaf + 1));
    element.startLoad();
    for (const { way, fields } of load.body) {
      if (fields[cell.body].constant === 0) continue;
      sampler.times(piece.weights, sampler.atNodes(sampler.fit(fields[cell.body], powers)), weights);
      supplied += volume * totalOf(weights);
      add(VALUE, way, volume);
    }
    if (load.dilation) {
      sampler.times(piece.weights, sampler.atNodes(sampler.fit(load.dilation[cell.body], powers)), weights);
      for (let axis = 0; axis < 3; axis++) add(axis, AXES[axis], volume);
    }
    for (const facet of piece.facets) {
      for (const { way, field } of tractions.get(facet.face) ?? []) {
        if (field.constant === 0) continue;
        if (way !== "normal") {
          sampler.weighFacet(facet, field, weights);
          add(VALUE, way, 1);
          continue;
        }
        const points = sampler.pointsOn(facet, field.constant === undefined ? FINE : EXACT);
        const [values, normals] = [sampler.sample(field, points), factors.atLeast(points.count)];
        for (let axis = 0; axis < 3; axis++) {
          if (!timesNormal(points, axis, normals, values)) continue;
          sampler.weigh(points, normals, weights);
          add(VALUE, AXES[axis], 1);
        }
      }
    }
    gripsOf(sampler.mesh.tree, piece, holds).forEach(addGrip);
    return supplied;
  };
}

/** A team call. Returns the integral of the body loads' fields. */
export function assembleLoad(mesh: Mesh, form: Form, load: Load, safeguards: Safeguards, out: Float64Array): number {
  const { team, basis } = mesh;
  return team.frame(() => {
    const loads = team.allocate(form.components * basis.rows.length);
    const [supplied] = sumOverLeaves(mesh, 1, (sampler, sums) => {
      const loadPiece = pieceLoads(form, load, safeguards, sampler, loads);
      return () => {
        sums[0] += loadPiece();
      };
    });
    team.each(1, () => scatter(basis, loads, form.components, out));
    return supplied;
  });
}
