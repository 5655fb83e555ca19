import type { Field } from "../../base/field.ts";
import { ONE, productOf, ZERO } from "../../base/field.ts";
import { totalOf } from "../../base/total.ts";
import { formatVector } from "../../geometry/primitives/vector.ts";
import type { Viewable } from "../linear-view.ts";
import type { ScalarEquation, ScalarLoading, ScalarSystem } from "../scalar-system.ts";
import { Floating } from "../scalar-system.ts";
import { pointIn } from "./cutting/pieces.ts";
import type { Frame } from "./grid/frame.ts";
import { toWorld, turnToGrid, WORLD_AXES } from "./grid/frame.ts";
import { Sampler, sumOverLeaves } from "./integration/sampler.ts";
import { NODES } from "./integration/tables.ts";
import type { Form, Load, Stiffness } from "./system/form.ts";
import { byFace, identity } from "./system/form.ts";
import type { Layout } from "./system/layout.ts";
import { DUST } from "./system/ties.ts";
import type { Setting } from "./system/weak-system.ts";
import { WeakSystem } from "./system/weak-system.ts";

const way = [1];

function stiffnessOf(diffusion: ScalarEquation["diffusion"], frame: Frame): Stiffness[] {
  if (!diffusion.some(Array.isArray)) return [{ fields: diffusion as Field[], tensor: Float64Array.from(identity(3)) }];
  return WORLD_AXES.map((direction, axis) => {
    const turned = turnToGrid(frame, direction);
    return {
      fields: diffusion.map((each) => (Array.isArray(each) ? each[axis] : each)),
      tensor: Float64Array.from(turned.flatMap((a) => turned.map((b) => a * b))),
    };
  });
}

function describePart(layout: Layout, part: number): string {
  const { team, tree, basis, parts } = layout;
  if (parts.count === 1) return "the body";
  const leaf = parts.partOf.indexOf(part);
  const { cell } = basis.leaves[leaf];
  const centroid = team.scratch.frame(() => new Sampler(layout).selectLeaf(leaf).centroid());
  const { name } = tree.grid.solid.bodies[cell.body];
  const place = formatVector(toWorld(tree.grid.frame, pointIn(cell, ...centroid)));
  return `${name ? `the solid ${name}` : "the separate piece"} near ${place}`;
}

function refuseFloating(layout: Layout, { holds, films, mass }: Form): void {
  const { team, parts } = layout;
  const [held, filmsOn] = [byFace(holds), byFace(films)];
  const anchors = sumOverLeaves(layout, parts.count, (sampler, sums) => {
    const weights = team.scratch.take(NODES);
    return () => {
      const part = parts.partOf[sampler.leaf];
      if (part === DUST || sums[part] > 0) return;
      if (mass && sampler.typical(mass[sampler.cell.body]) > 0) sums[part]++;
      for (const facet of sampler.piece.facets) {
        const cools = ({ field }: { field: Field }): boolean => totalOf(sampler.weighFacet(facet, field, weights)) > 0;
        if (held.has(facet.face) || filmsOn.get(facet.face)?.some(cools)) sums[part]++;
      }
    };
  });
  if (anchors.includes(0)) throw new Floating(describePart(layout, anchors.indexOf(0)));
}

export function scalarSystemOn(
  setting: Setting,
  equation: ScalarEquation,
): ScalarSystem & Viewable<ScalarLoading, number> {
  const { grid } = setting.layout.tree;
  const { diffusion, mass, films, held, contacts = [] } = equation;
  const holds = held.map((face) => ({ face, way }));
  const form: Form = { components: 1, stiffness: stiffnessOf(diffusion, grid.frame), mass, films, holds, contacts };
  refuseFloating(setting.layout, form);
  const system = new WeakSystem(setting, form);
  const loadOf = ({ source, fluxes, ambients, values }: ScalarLoading): Load => ({
    body: [{ way, fields: source }],
    tractions: [
      ...fluxes.map(({ face, field }) => ({ face, way, field })),
      ...films.map(({ face, field }, film) => ({ face, way, field: productOf(field, ambients[film]) })),
    ],
    values,
  });
  const unit: Load = { body: [{ way, fields: diffusion.map(() => ONE) }], tractions: [], values: held.map(() => ZERO) };
  return {
    solve: (loading, request) => {
      const { total, flows, massEnergy: _, dilationWork: __, ...solved } = system.solve(loadOf(loading), request);
      const mean = total / setting.layout.volume;
      return { ...solved, mean, ...(flows && { flows: new Map([...flows].map(([face, [flow]]) => [face, flow])) }) };
    },
    review: (loading, field) => system.review(loadOf(loading), field, mass !== undefined),
    view: (loading) => system.view(loadOf(loading), unit, ([flow]) => flow),
  };
}
