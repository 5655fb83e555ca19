import type { Points } from "../../base/field.ts";
import { mapTriple } from "../../base/triple.ts";
import { norm, plus, scaled, type Vector, vectorAt } from "../../geometry/primitives/vector.ts";
import type { Face } from "../../geometry/splines/model.ts";
import { MOST_SITES, type SiteSet, type Sites, spreadDirections } from "../sites.ts";
import { type Facet, volumeOfCell } from "./cutting/cell.ts";
import { pointIn } from "./cutting/pieces.ts";
import { normalOf } from "./cutting/polygons.ts";
import { toWorld, turnToWorld } from "./grid/frame.ts";
import { Sampler } from "./integration/sampler.ts";
import type { Layout } from "./system/layout.ts";

/** Enough to tell the three axes and the two moduli of a uniform material apart. */
const FEW_SITES = 12;
/** The centroid of a piece with less of its cell is too near the surface to be sure of lying inside. */
const LEAST_VOLUME = 1e-3;

interface Site {
  measure: number;
  /** In the grid's coordinates. */
  place(): Vector;
  normal?(): Vector;
}

/** The sites of a solid that keeps its shape: the centroids of its leaves, and a point on each of their facets. */
export class SolidSites implements Sites {
  readonly #layout: Layout;
  readonly #dense: boolean;
  readonly #sets = new Map<string, SiteSet>();
  readonly #facetsByFace = new Map<Face, Facet[]>();

  /** With `dense`, the sites follow the mesh. Else they are few, and serve only uniform coefficients. */
  constructor(layout: Layout, dense: boolean) {
    this.#layout = layout;
    this.#dense = dense;
    for (const facet of layout.basis.leaves.flatMap(({ facets }) => facets)) {
      if (!this.#facetsByFace.has(facet.face)) this.#facetsByFace.set(facet.face, []);
      this.#facetsByFace.get(facet.face)?.push(facet);
    }
  }

  body(body: number): SiteSet {
    return this.#setOf(`body ${body}`, 3, () => {
      const sampler = new Sampler(this.#layout);
      return this.#layout.basis.leaves.flatMap(({ cell, volume }, leaf) => {
        if (cell.body !== body || volume < LEAST_VOLUME) return [];
        const place = (): Vector => pointIn(cell, ...sampler.selectLeaf(leaf).centroid());
        return { measure: volume * volumeOfCell(cell), place };
      });
    });
  }

  face(face: Face): SiteSet {
    return this.#setOf(`face ${face}`, 2, () => this.#sitesOn(this.#facetsByFace.get(face) ?? []));
  }

  skin(body: number): SiteSet[] {
    const joints = (): Facet[] =>
      this.#layout.basis.leaves.flatMap(({ cell, facets }) =>
        facets.filter(({ touching }) => cell.body === body && touching >= 0),
      );
    return [this.#setOf(`skin ${body}`, 2, () => this.#sitesOn(joints()))];
  }

  #sitesOn(facets: Facet[]): Site[] {
    const { polygons } = this.#layout.tree;
    const cornerOf = (polygon: number, corner: number): Vector =>
      vectorAt(polygons.xyz, polygons.starts[polygon] / 3 + corner);
    return facets.map(({ first, area }) => ({
      measure: Math.max(0, area),
      place: () => scaled(plus(plus(cornerOf(first, 0), cornerOf(first, 1)), cornerOf(first, 2)), 1 / 3),
      normal: () => normalOf(polygons, first, [0, 0, 0]),
    }));
  }

  #setOf(key: string, dimension: number, find: () => Site[]): SiteSet {
    const set = this.#sets.get(key) ?? this.#layout.team.scratch.frame(() => this.#thinned(find(), dimension));
    this.#sets.set(key, set);
    return set;
  }

  /** Of each run of neighbours, the largest stands for all. */
  #thinned(all: Site[], dimension: number): SiteSet {
    const { tree, basis } = this.#layout;
    const stride = Math.ceil(this.#dense ? basis.leaves.length / MOST_SITES : all.length / FEW_SITES);
    const count = Math.ceil(all.length / stride) || 0;
    const [measures, directions] = [new Float64Array(count), spreadDirections(count, 0)];
    const [x, y, z] = mapTriple([0, 1, 2], () => new Float64Array(count));
    let total = 0;
    for (let site = 0; site < count; site++) {
      const run = all.slice(site * stride, (site + 1) * stride);
      const { place, normal } = run.reduce((most, each) => (each.measure > most.measure ? each : most));
      measures[site] = run.reduce((sum, { measure }) => sum + measure, 0);
      total += measures[site];
      [x[site], y[site], z[site]] = toWorld(tree.grid.frame, place());
      const outward = normal && turnToWorld(tree.grid.frame, normal());
      if (outward) directions.set(scaled(outward, 1 / (norm(outward) || 1)), 3 * site);
    }
    const points = (): Points => ({ x, y, z });
    return { count, size: total ** (1 / dimension), measures, directions, storedDirections: directions, points };
  }
}
