import { InputError } from "../../../base/errors.ts";
import type { Field } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { type Face, patchOf } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import type { Interface } from "../../../geometry/topology/types.ts";
import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import type { Contact } from "../../scalar-system.ts";
import { assembleFaceLoads, assembleFaceMasses, forEachMassEntry } from "../assembly/faces.ts";
import type { Workspace } from "../assembly/workspace.ts";

/** An interface with a conductance. */
export interface Joint {
  faces: [Face, Face];
  field: Field;
  /** ∫ conductance. */
  total: number;
  /** For each function on the first face, its place and that of its partner. */
  places: Int32Array;
  /** Of ∫ conductance Nᵢ Nⱼ on the first face: rows and columns as indices of `places`. */
  rows: number[];
  columns: number[];
  values: number[];
}

function pairedPlaces({ layouts }: Workspace, { faces, swapped, reversed }: Interface): Int32Array {
  const [own, other] = faces.map((face) => faceGrid(layouts, face));
  const places: number[] = [];
  forEachOnFace(own, (place, i, j) => {
    const steps = [i, j].map((index, along) => (reversed[along] ? own.sizes[along] - 1 - index : index));
    if (swapped) steps.reverse();
    places.push(place, other.first + steps[0] * other.strides[0] + steps[1] * other.strides[1]);
  });
  return Int32Array.from(places);
}

/** ∫ conductance [u] [v] over the plan's contacts, where [u] is the jump across one. */
export class ContactMatrix {
  readonly joints: Joint[];
  readonly #workspace: Workspace;

  constructor(workspace: Workspace, contacts: Contact[] = []) {
    const interfaces = workspace.plan.contacts?.interfaces ?? [];
    const nameOf = (bodies: number[]): string => bodies.toSorted((a, b) => a - b).join(" and ");
    const fields = new Map(contacts.map(({ bodies, conductance }) => [nameOf(bodies), conductance]));
    const names = interfaces.map(({ faces }) => nameOf(faces.map(patchOf)));
    const apart = [...fields.keys()].find((name) => !names.includes(name));
    if (apart) throw new InputError(`patches ${apart} have a contact conductance, but share no face`);
    const terms = interfaces.map(({ faces }, index) => ({ face: faces[0], field: fields.get(names[index]) as Field }));
    this.#workspace = workspace;
    this.joints = [];
    if (terms.length === 0) return;
    const [loads, masses] = [assembleFaceLoads(workspace, terms), assembleFaceMasses(workspace, terms)];
    this.joints = interfaces.map((joint, index) => {
      const places = pairedPlaces(workspace, joint);
      const indices = new Map<number, number>();
      for (let at = 0; at < places.length; at += 2) indices.set(places[at], at);
      const [rows, columns, values]: number[][] = [[], [], []];
      forEachMassEntry(workspace, masses[index], (row, column, value) => {
        rows.push(indices.get(row) as number);
        columns.push(indices.get(column) as number);
        values.push(value);
      });
      const total = totalOf(loads[index].values);
      return { faces: joint.faces, field: terms[index].field, total, places, rows, columns, values };
    });
  }

  /** Adds `factor` times its product with `field` to `load`. */
  addProduct(field: Float64Array, load: Float64Array, factor = 1): void {
    if (this.joints.length === 0) return;
    // One task, since faces share their edges.
    this.#workspace.team.each(1, () => {
      for (const { places, rows, columns, values } of this.joints) {
        for (let at = 0; at < values.length; at++) {
          const flow = factor * values[at] * (field[places[columns[at]]] - field[places[columns[at] + 1]]);
          load[places[rows[at]]] += flow;
          load[places[rows[at] + 1]] -= flow;
        }
      }
    });
  }

  /** The form of `field` with itself. */
  form(field: Float64Array): number {
    if (this.joints.length === 0) return 0;
    return this.#workspace.team.sum(this.joints.length, (index) => {
      const { places, rows, columns, values } = this.joints[index];
      const jump = (at: number): number => field[places[at]] - field[places[at + 1]];
      return values.reduce((sum, value, at) => sum + value * jump(rows[at]) * jump(columns[at]), 0);
    });
  }

  /** Visits the entries of the whole symmetric matrix, by place. */
  forEachEntry(visit: (row: number, column: number, value: number) => void): void {
    for (const { places, rows, columns, values } of this.joints) {
      values.forEach((value, at) => {
        for (const [own, far] of [
          [0, 0],
          [0, 1],
          [1, 0],
          [1, 1],
        ])
          visit(places[rows[at] + own], places[columns[at] + far], own === far ? value : -value);
      });
    }
  }

  addedTo(matrix: LinearOperator): LinearOperator {
    if (this.joints.length === 0) return matrix;
    const apply = (field: Float64Array, load: Float64Array): void => {
      matrix.apply(field, load);
      this.addProduct(field, load);
    };
    return { apply };
  }
}
