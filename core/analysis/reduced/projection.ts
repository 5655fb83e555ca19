import { seededRandom } from "../../base/random.ts";
import type { Face } from "../../geometry/splines/model.ts";
import { addressOf } from "../../numerics/kernels/kernels.ts";
import { joined } from "./joined.ts";
import { lowered, pose } from "./posing.ts";
import { loadedSystem, type TrainingCase } from "./snapshots.ts";
import type { Sweep } from "./sweep.ts";

/** A residual is known by this many sums of its entries, with random signs. */
export const SKETCH = 24;

/** One case in a basis of n fields, with f numbers for its flows. */
export interface Projection {
  /** For each field: the n products of the matrix, the n of the energy, its sketch, and f flows. Not for every case. */
  matrix?: Float64Array;
  /** The n products of the load, the n of the weights, its sketch, f flows, and what is supplied. */
  load: Float64Array;
  /** The n products of the weights, and the volume. */
  volume: Float64Array;
  /** In the order of the flows. */
  faces: Face[];
  /** Where asked for: the basis, each field as its components one after another. */
  fields?: Float64Array;
}

export interface ProjectionRequest extends TrainingCase {
  withMatrix: boolean;
  withFields: boolean;
}

const sketchers = new Map<number, Uint8Array>();

function sketchOf(load: Float64Array): number[] {
  if (!sketchers.has(load.length)) {
    const random = seededRandom(load.length);
    sketchers.clear();
    sketchers.set(
      load.length,
      new Uint8Array(load.length).map(() => random(0, 2 * SKETCH)),
    );
  }
  const slots = sketchers.get(load.length) as Uint8Array;
  const sums = new Float64Array(2 * SKETCH);
  for (let at = 0; at < load.length; at++) sums[slots[at]] += load[at];
  return Array.from({ length: SKETCH }, (_, slot) => sums[2 * slot] - sums[2 * slot + 1]);
}

/** Assembles a case, and projects it on the basis. A team call. */
export function project(sweep: Sweep, request: ProjectionRequest, basis: Float64Array[]): Projection {
  const { team, problem } = sweep;
  const { parameters, level, withMatrix, withFields } = request;
  return sweep.inFull(parameters, (space) => {
    const system = loadedSystem(space, lowered(pose(sweep, space, parameters), level));
    const { vectors, load, weights, supplied = 0, respond } = system.view();
    const fields = basis.map(() => vectors.create());
    team.each(basis.length, (index) => fields[index].set(basis[index]));
    const [product, stored] = [vectors.create(), vectors.create()];
    const asked = problem.measures !== undefined;
    const unloaded = asked ? respond(vectors.clear(vectors.create()), product, stored, true) : undefined;
    const faces = [...(unloaded?.keys() ?? [])].sort((a, b) => a - b);
    const flowsOf = (flows: typeof unloaded): number[] => faces.flatMap((face) => flows?.get(face) ?? 0);
    const offsets = flowsOf(unloaded);
    const products = (vector: Float64Array): number[] =>
      team.map(fields.length, (index) => team.kernels.dot(vector.length, addressOf(fields[index]), addressOf(vector)));
    const sketch = (vector: Float64Array): number[] => {
      vectors.restrict(vector);
      return team.map(1, () => sketchOf(vector))[0];
    };
    const rows = (withMatrix ? fields : []).map((field) => {
      const flows = flowsOf(respond(field, product, stored, asked)).map((flow, at) => flow - offsets[at]);
      return [...products(product), ...products(stored), ...sketch(product), ...flows];
    });
    vectors.copy(product, load);
    const weighed = products(weights);
    const components = (field: Float64Array): Float64Array[] => {
      const copies = system.componentsOf(field).map((component) => component.slice());
      team.meet();
      return copies;
    };
    return {
      faces,
      load: Float64Array.from([...products(load), ...weighed, ...sketch(product), ...offsets, supplied]),
      volume: Float64Array.from([...weighed, space.facts.volume]),
      ...(withMatrix && { matrix: Float64Array.from(rows.flat()) }),
      ...(withFields && { fields: joined(fields.flatMap(components)) }),
    };
  });
}
