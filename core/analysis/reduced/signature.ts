import { nodesOf } from "../../base/expression/tree.ts";
import { type Field, unchecked } from "../../base/field.ts";
import type { ScalarEquation, ScalarLoading } from "../../spaces/scalar-system.ts";
import { type SiteSet, type Sites, spreadDirections } from "../../spaces/sites.ts";
import type { VectorEquation, VectorLoading } from "../../spaces/vector-system.ts";
import { lowered } from "./posing.ts";
import { Doubtful, type Posed, type Sweep } from "./sweep.ts";

/**
 * The matrix, the load, the held values and the volumes are each linear in their coefficients at the sites. So where a
 * case's samples are a combination of other cases', its matrix or vector is the same combination of theirs.
 */
export const PARTS = ["matrix", "load", "lift", "volume"] as const;
export type Part = (typeof PARTS)[number];
export type ByPart<T> = Record<Part, T>;

export const byPart = <T>(make: (part: Part) => T): ByPart<T> => ({
  matrix: make("matrix"),
  load: make("load"),
  lift: make("lift"),
  volume: make("volume"),
});

/** Gives the array, and the place in it, to which a term's samples are added. `key` names the term within its part. */
export type Sink = (part: Part, key: number, count: number) => [samples: Float64Array, start: number];

/** Kinds of term. With a direction and a body or face, they make its key. */
const [BODY, FACE, CONTACT, DILATION, HELD] = [0, 1, 2, 3, 4];
const keyOf = (kind: number, direction: number, place: number): number => 32 * place + 4 * kind + direction;
const NORMAL = 3;
/** Keeps the sample of one axis's coefficient from vanishing where the test function runs across that axis. */
const ISOTROPIC_SHARE = 0.3;
const MOTION_COUNT = 101;
const MOTIONS = spreadDirections(MOTION_COUNT, 1000);

/** How far a held normal may have turned. The basis keeps to the supports of the shapes that it came from. */
const MOST_TURN = 1e-7;

/** What a case shows beside its samples. */
export interface Traits {
  /** What was taken off the solution first. */
  level: number;
  /** Whether some coefficient varies in space. */
  varies: boolean;
  /** Where its coefficients jump. A jump could move between the sites unseen, so a model serves one such text. */
  jumps: string;
}

export class Sampler {
  readonly #weak: boolean;
  readonly #moves: boolean;
  readonly #varying = new Set<Field>();
  readonly #rooms: Float64Array[] = [];
  #sites!: Sites;
  #sink!: Sink;

  constructor({ weak, moves }: Sweep) {
    this.#weak = weak;
    this.#moves = moves;
  }

  sample(posed: Posed, sites: Sites, bodies: number, sink: Sink): Traits {
    this.#varying.clear();
    [this.#sites, this.#sink] = [sites, sink];
    const level = posed.kind === "scalar" ? this.#levelOf(posed.equation, posed.loading) : 0;
    const own = lowered(posed, level);
    if (own.kind === "scalar") this.#scalar(own.equation, own.loading);
    else this.#vector(own.equation, own.loading);
    for (let body = 0; body < bodies; body++) {
      const { count, measures } = sites.body(body);
      const [samples, start] = sink("volume", body, count);
      samples.set(measures, start);
    }
    const tests = [...this.#varying].flatMap(({ switches = [] }) => switches);
    if (tests.length > 0 && this.#moves) throw new Doubtful("the shape moves across a jump");
    const jumps = nodesOf(tests).flatMap((node) => (node.kind === "number" ? node.value : []));
    return { level, varies: this.#varying.size > 0, jumps: jumps.join() };
  }

  /** The mean of the held values, or else of the ambients by the films' weight. */
  #levelOf({ held, films }: ScalarEquation, { values, ambients }: ScalarLoading): number {
    const fields = held.length > 0 ? values : ambients;
    if (fields.every(({ constant }) => constant === fields[0].constant)) {
      if (fields[0]?.constant !== undefined) return fields[0].constant;
    }
    let [sum, total] = [0, 0];
    fields.forEach((field, index) => {
      const set = this.#sites.face(held.length > 0 ? held[index] : films[index].face);
      const [own, film] = [this.#at(field, set, 0), held.length > 0 ? undefined : this.#at(films[index].field, set, 1)];
      for (let site = 0; site < set.count; site++) {
        const weight = film ? film[site] * set.measures[site] : 1;
        sum += weight * own[site];
        total += weight;
      }
    });
    return sum / total;
  }

  #scalar({ diffusion, films, held, contacts = [] }: ScalarEquation, loading: ScalarLoading): void {
    const sites = this.#sites;
    diffusion.forEach((coefficient, body) => {
      if (!Array.isArray(coefficient)) this.#diffusion(body, coefficient, NORMAL);
      else for (const [axis, field] of coefficient.entries()) this.#diffusion(body, field, axis);
      this.#density("load", keyOf(BODY, 0, body), sites.body(body), loading.source[body]);
    });
    films.forEach(({ face, field }, index) => {
      const set = sites.face(face);
      this.#density("matrix", keyOf(FACE, 0, face), set, field);
      this.#density("load", keyOf(FACE, 0, face), set, loading.ambients[index], this.#at(field, set, 1));
    });
    for (const { face, field } of loading.fluxes) this.#density("load", keyOf(FACE, 0, face), sites.face(face), field);
    contacts.forEach(({ bodies, conductance }, index) => {
      for (const [side, set] of sites.skin(bodies[0]).entries())
        this.#density("matrix", keyOf(CONTACT, 0, 6 * index + side), set, unchecked(conductance));
    });
    const materials = this.#weak ? [...new Set(diffusion.flat())] : [];
    for (const [index, face] of held.entries()) this.#hold(index, sites.face(face), loading.values[index], materials);
  }

  #vector({ lambda, mu, held }: VectorEquation, { body: forces, dilation, tractions, values }: VectorLoading): void {
    const sites = this.#sites;
    mu.forEach((shear, body) => {
      const set = sites.body(body);
      this.#stiffness(body, set, this.#at(lambda[body], set, 0), this.#at(shear, set, 1));
      for (const [axis, field] of forces?.[body].entries() ?? [])
        this.#density("load", keyOf(BODY, axis, body), set, field);
      if (dilation)
        this.#density("load", keyOf(DILATION, 0, body), set, dilation[body], this.#along(set, 1 / set.size));
    });
    for (const { face, direction, field } of tractions) {
      const [set, axis] = [sites.face(face), direction === "normal" ? NORMAL : direction];
      this.#density("load", keyOf(FACE, axis, face), set, field, axis === NORMAL ? this.#along(set, 1) : undefined);
    }
    const materials = this.#weak ? [...new Set([...lambda, ...mu])] : [];
    for (const [index, { face, direction }] of held.entries()) {
      const set = sites.face(face);
      const turned = (normal: number, at: number): boolean => Math.abs(normal - set.storedDirections[at]) > MOST_TURN;
      if (direction === "normal" && set.directions.some(turned)) throw new Doubtful("a sliding support has turned");
      this.#hold(index, set, values[index], materials);
    }
  }

  /** The energy of each site's test function, along one axis or all. */
  #diffusion(body: number, field: Field, axis: number): void {
    const set = this.#sites.body(body);
    const { count, measures, directions: d } = set;
    const values = this.#at(field, set, 0);
    const [samples, start] = this.#sink("matrix", keyOf(BODY, axis, body), count);
    for (let site = 0, at = 0; site < count; site++, at += 3) {
      const square = d[at] * d[at] + d[at + 1] * d[at + 1] + d[at + 2] * d[at + 2];
      const form = axis === NORMAL ? square : d[at + axis] * d[at + axis] + ISOTROPIC_SHARE * square;
      samples[start + site] = values[site] * measures[site] * form;
    }
  }

  /** The same, with each site's test function moving along a direction of its own. */
  #stiffness(body: number, { count, measures, directions: d }: SiteSet, lambda: Float64Array, mu: Float64Array): void {
    const [samples, start] = this.#sink("matrix", keyOf(BODY, 0, body), count);
    for (let site = 0, at = 0; site < count; site++, at += 3) {
      const motion = 3 * ((37 * site + body) % MOTION_COUNT);
      const along = d[at] * MOTIONS[motion] + d[at + 1] * MOTIONS[motion + 1] + d[at + 2] * MOTIONS[motion + 2];
      const square = d[at] * d[at] + d[at + 1] * d[at + 1] + d[at + 2] * d[at + 2];
      samples[start + site] = measures[site] * ((lambda[site] + mu[site]) * along * along + mu[site] * square);
    }
  }

  /** Weighted so that a load's squares add up to about the energy that it causes, whatever the size of its set. */
  #density(part: Part, key: number, set: SiteSet, field: Field, factors?: Float64Array): void {
    const { count, measures, size } = set;
    if (field.constant === 0 || size === 0) return;
    const [values, weight] = [this.#at(field, set, 0), Math.sqrt(count / size)];
    const [samples, start] = this.#sink(part, key, count);
    for (let site = 0; site < count; site++)
      samples[start + site] += weight * measures[site] * values[site] * (factors ? factors[site] : 1);
  }

  #hold(index: number, set: SiteSet, field: Field, materials: Field[]): void {
    if (field.constant === 0) return;
    materials.forEach((material, which) => {
      const factors = this.#at(unchecked(material), set, 1);
      for (let site = 0; site < set.count; site++) factors[site] /= set.size;
      this.#density("load", keyOf(HELD, 0, 1024 * index + which), set, field, factors);
    });
    if (this.#weak) return;
    const [samples, start] = this.#sink("lift", index, set.count);
    samples.set(this.#at(field, set, 0).subarray(0, set.count), start);
  }

  /** One component of each site's direction, each in turn. */
  #along({ count, directions }: SiteSet, factor: number): Float64Array {
    const components = this.#room(1, count);
    for (let site = 0; site < count; site++)
      components[site] = factor * directions[3 * site + ((site + (site >> 2)) % 3)];
    return components;
  }

  #at(field: Field, set: SiteSet, room: number): Float64Array {
    const values = this.#room(room, set.count);
    const { constant } = field;
    if (field.state) throw new Doubtful("a coefficient depends on the solution");
    if (constant !== undefined) for (let site = 0; site < set.count; site++) values[site] = constant;
    else {
      this.#varying.add(field);
      field.evaluate(set.points(), values.subarray(0, set.count));
    }
    return values;
  }

  #room(index: number, count: number): Float64Array {
    if (!(this.#rooms[index]?.length >= count)) this.#rooms[index] = new Float64Array(count);
    return this.#rooms[index];
  }
}
