import { scaledField } from "../../base/field.ts";
import { mapTriple, type Triple } from "../../base/triple.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import type { Viewable } from "../linear-view.ts";
import type { Direction, VectorEquation, VectorLoading, VectorSystem } from "../vector-system.ts";
import { turnToGrid, turnToWorld, WORLD_AXES } from "./grid/frame.ts";
import type { Form, Load, Way } from "./system/form.ts";
import type { Setting } from "./system/weak-system.ts";
import { WeakSystem } from "./system/weak-system.ts";

/** Couples the slope of component a along i with that of b along j. */
const tensorOf = (entry: (a: number, i: number, b: number, j: number) => number): Float64Array =>
  Float64Array.from({ length: 81 }, (_, at) =>
    entry(Math.floor(at / 27), Math.floor(at / 9) % 3, Math.floor(at / 3) % 3, at % 3),
  );

/** Most of a thermal strain is free expansion, beside which the stress is a small remainder. */
const THERMAL_TOLERANCE = 1e-7;

const DILATION = tensorOf((a, i, b, j) => Number(a === i && b === j));
const SHEAR = tensorOf((a, i, b, j) => Number(a === b && i === j) + Number(a === j && b === i));

/** The unknowns are the components along the grid's axes, three to a spline. */
export function vectorSystemOn(
  setting: Setting,
  { lambda, mu, density, shift, held }: VectorEquation,
): VectorSystem & Viewable<VectorLoading, Vector> & { fieldOf(components: Triple<Float64Array>): Float64Array } {
  const { team, tree, basis } = setting.layout;
  const { frame } = tree.grid;
  const ways = WORLD_AXES.map((axis) => turnToGrid(frame, axis));
  const wayOf = (direction: Direction): Way => (direction === "normal" ? direction : ways[direction]);
  const form: Form = {
    components: 3,
    stiffness: [
      { fields: lambda, tensor: DILATION },
      { fields: mu, tensor: SHEAR },
    ],
    mass: shift ? density?.map((field) => scaledField(shift, field)) : undefined,
    holds: held.map(({ face, direction }) => ({ face, way: wayOf(direction) })),
    ...{ films: [], contacts: [] },
  };
  const system = new WeakSystem(setting, form);
  const mass = density && system.operatorOf({ components: 3, stiffness: [], mass: density, films: [], holds: [] });
  const loadOf = ({ body, dilation, tractions, values }: VectorLoading): Load => ({
    body: body ? ways.map((way, axis) => ({ way, fields: body.map((fields) => fields[axis]) })) : [],
    tractions: tractions.map(({ face, direction, field }) => ({ face, way: wayOf(direction), field })),
    ...{ dilation, values },
  });
  const forceOf = (parts: number[]): Vector => turnToWorld(frame, parts as Vector);
  return {
    vectors: system.vectors,
    solve: (loading, request) => {
      const tolerance = request.tolerance ?? (loading.dilation && THERMAL_TOLERANCE);
      const {
        total: _,
        supplied: __,
        flows,
        massEnergy,
        ...solved
      } = system.solve(loadOf(loading), { ...request, tolerance });
      const forces = flows && new Map([...flows].map(([face, parts]) => [face, forceOf(parts)]));
      return { ...solved, energy: solved.energy + massEnergy, ...(forces && { flows: forces }) };
    },
    componentsOf: (field) => {
      const parts = team.allocateAll([basis.dofs, basis.dofs, basis.dofs]);
      team.each(3, (axis) => {
        const [x, y, z] = ways[axis];
        for (let at = 0; at < basis.dofs; at++)
          parts[axis][at] = x * field[3 * at] + y * field[3 * at + 1] + z * field[3 * at + 2];
      });
      return mapTriple([0, 1, 2], (axis) => parts[axis]);
    },
    fieldOf: ([x, y, z]) => {
      const field = new Float64Array(3 * basis.dofs);
      for (let at = 0; at < basis.dofs; at++) field.set(turnToGrid(frame, [x[at], y[at], z[at]]), 3 * at);
      return field;
    },
    stiffness: {
      apply: (input, output) => {
        // Preparing may change the matrix.
        system.prepare();
        system.matrix.apply(input, output);
      },
    },
    mass: {
      apply: (input, output) => {
        if (!mass) throw new Error("the equation has no density");
        mass.apply(input, output);
      },
    },
    invert: (load, field, tolerance) => system.invert(load, field, tolerance),
    review: (loading, field, inertia) =>
      system.review(
        loadOf(loading),
        field,
        false,
        inertia ? density?.map((each) => scaledField(inertia, each)) : undefined,
      ),
    view: (loading) =>
      system.view(loadOf(loading), { body: [], dilation: loading.dilation, tractions: [], values: [] }, forceOf),
  };
}
