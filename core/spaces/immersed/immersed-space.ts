import type { Field } from "../../base/field.ts";
import { combined, ONE, stateField } from "../../base/field.ts";
import { totalOf } from "../../base/total.ts";
import type { NodalField, NodeMesh } from "../../formats/results/node-mesh.ts";
import { norm, scaled, vectorAt } from "../../geometry/primitives/vector.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { VectorAlgebra } from "../../numerics/linear/vector-algebra.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { FaceField, ScalarEquation } from "../scalar-system.ts";
import type { Derive, FaceSamples, Fields, Peak, Probe, Site, Space, SpaceFacts } from "../space.ts";
import type { VectorEquation } from "../vector-system.ts";
import type { Piece } from "./cutting/cell.ts";
import { isWhole, volumeOfCell } from "./cutting/cell.ts";
import type { CellTree } from "./cutting/cell-tree.ts";
import { Drawing } from "./evaluation/drawing.ts";
import { peakOn, rangeOn } from "./evaluation/extremes.ts";
import { locate, reachOfProbes } from "./evaluation/locate.ts";
import { listAt, nodeValuesAt } from "./evaluation/nodes.ts";
import { siteAt, siteWithin } from "./evaluation/site.ts";
import { toGrid, toWorld, turnToWorld } from "./grid/frame.ts";
import { areaVector } from "./grid/skin.ts";
import { Sampler, sumOverLeaves } from "./integration/sampler.ts";
import { NODES } from "./integration/tables.ts";
import { scalarSystemOn } from "./scalar-system.ts";
import { byFace } from "./system/form.ts";
import type { Layout } from "./system/layout.ts";
import { layOut } from "./system/layout.ts";
import { Review } from "./system/review.ts";
import { Solvers } from "./system/solver.ts";
import { DUST } from "./system/ties.ts";
import { PlainVectors } from "./system/vectors.ts";
import { vectorSystemOn } from "./vector-system.ts";

/** Quadratic B-splines on the cells that a solid is cut into. */
export class ImmersedSpace implements Space {
  readonly facts: SpaceFacts;
  readonly warnings: string[] = [];
  readonly bodies: number;
  readonly parts: number;
  readonly planar = false;
  readonly vectors: VectorAlgebra;
  readonly layout: Layout;
  readonly solvers: Solvers;
  readonly review: Review;
  /** The leaves that values were read from, at probes and at peaks. */
  readonly watched = { probes: new Set<Piece>(), peaks: new Set<Piece>() };
  #drawing?: Drawing;

  /** A team call, on the tree's present leaves, which must have been weighed. `bytes` is what a system may take. */
  constructor(team: Team, tree: CellTree, bytes: number) {
    const { solid, volume } = tree.grid;
    this.layout = layOut(team, tree);
    const { dofs } = this.layout.basis;
    this.facts = { patches: 0, boundaryFaces: new Set(solid.faces.map(({ number }) => number)).size, dofs, volume };
    this.bodies = solid.bodies.length;
    this.parts = this.layout.parts.count;
    this.vectors = new PlainVectors(team, dofs);
    this.solvers = new Solvers(this.layout, bytes);
    this.review = new Review(this.layout);
  }

  scalarSystem(equation: ScalarEquation): ReturnType<typeof scalarSystemOn> {
    return scalarSystemOn(this, equation);
  }

  vectorSystem(equation: VectorEquation): ReturnType<typeof vectorSystemOn> {
    return vectorSystemOn(this, equation);
  }

  frame<T>(work: () => T): T {
    return this.layout.team.frame(work);
  }

  integrateFaces(terms: FaceField[]): number[] {
    const lists = byFace(terms);
    return sumOverLeaves(this.layout, terms.length, (sampler, sums) => {
      const weights = sampler.team.scratch.take(NODES);
      return () => {
        for (const facet of sampler.piece.facets)
          for (const { field, index } of lists.get(facet.face) ?? [])
            sums[index] += totalOf(sampler.weighFacet(facet, field, weights));
      };
    });
  }

  #integrate(integral: (sampler: Sampler) => number): number {
    return sumOverLeaves(this.layout, 1, (sampler, sums) => () => {
      sums[0] += volumeOfCell(sampler.cell) * integral(sampler);
    })[0];
  }

  integrate(fields: Field[]): number {
    return this.#integrate((sampler) =>
      sampler.dot(sampler.piece.weights, sampler.extend(fields[sampler.cell.body], sampler.nodes)),
    );
  }

  sampleFaces(faces: Face[]): (FaceSamples & { face: Face })[] {
    const { tree, basis, parts } = this.layout;
    const { skin, frame, isFringe } = tree.grid;
    const groups = new Map(faces.map((face) => [face, new Map<number, Set<number>>()]));
    basis.leaves.forEach(({ facets }, leaf) => {
      const part = parts.partOf[leaf];
      for (const { face, first, end } of part === DUST ? [] : facets) {
        const byPart = groups.get(face);
        if (!byPart) continue;
        const triangles = byPart.get(part) ?? new Set();
        byPart.set(part, triangles);
        for (let polygon = first; polygon < end; polygon++) triangles.add(tree.polygons.triangles[polygon]);
      }
    });
    // Moving vertices off the knots turns the thinnest triangles, so those have no say.
    const least = 1e-8 * skin.size ** 2;
    return [...groups].flatMap(([face, byPart]) =>
      [...byPart].flatMap(([part, triangles]) => {
        const [points, normals]: number[][] = [[], []];
        const areas = [...triangles].map((triangle) => ({ triangle, area: areaVector(skin, triangle) }));
        const sound = areas.filter(({ area, triangle }) => norm(area) > least && !isFringe(triangle));
        if (areas.every(({ triangle }) => isFringe(triangle))) return [];
        for (const { triangle, area } of sound.length > 0 ? sound : areas.filter((each) => norm(each.area) > 0)) {
          for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
            points.push(...toWorld(frame, vectorAt(skin.vertices, skin.triangles[corner])));
            normals.push(...turnToWorld(frame, scaled(area, 1 / norm(area))));
          }
        }
        return { face, part, points: Float64Array.from(points), normals: Float64Array.from(normals) };
      }),
    );
  }

  probe(fields: Fields, probes: Probe[], derive: Derive): (number[] | undefined)[] {
    const { team, tree, basis } = this.layout;
    const places = probes.map(({ at }) => toGrid(tree.grid.frame, at));
    const pieces = places.map((place) => locate(tree, place));
    for (const piece of pieces) if (piece) this.watched.probes.add(piece);
    return team.map(1, () => {
      const sampler = new Sampler(this.layout);
      return pieces.map((piece, probe) => {
        if (!piece) return undefined;
        sampler.selectLeaf(basis.leafOf[piece.id]);
        return Array.from(derive(nodeValuesAt(sampler, fields, listAt(sampler, places[probe]))));
      });
    })[0];
  }

  sitesOf(probes: Probe[]): Site[] {
    const { tree } = this.layout;
    return probes.map(({ at }) => siteWithin(tree, toGrid(tree.grid.frame, at), reachOfProbes(tree)));
  }

  peakOf(fields: Fields, derive: Derive): Peak {
    const { tree, basis } = this.layout;
    const { value, place, leaf } = peakOn(this.layout, fields, derive);
    this.watched.peaks.add(basis.leaves[leaf]);
    return { value, place: toWorld(tree.grid.frame, place), site: siteAt(tree, place, basis.leaves[leaf].cell) };
  }

  smoothMaxOf(field: Float64Array): number {
    const { volume } = this.layout;
    const mean = this.integrate(Array<Field>(this.bodies).fill(stateField(field))) / volume;
    const excess = combined(stateField(field), ONE, (value) => Math.max(0, value - mean) ** 16);
    // So high a power cannot be carried beyond a cut piece.
    const total = this.#integrate((sampler) =>
      isWhole(sampler.piece)
        ? sampler.dot(sampler.piece.weights, sampler.sample(excess, sampler.nodes))
        : sampler.piece.volume * sampler.typical(excess),
    );
    return mean + (Math.max(0, total) / volume) ** (1 / 16);
  }

  rangeOf(field: Float64Array): { min: number; max: number } {
    return rangeOn(this.layout, field);
  }

  errorNorms(field: Float64Array, exact: Field): { error: number; exact: number } {
    const squares = [combined(stateField(field), exact, (a, b) => (a - b) ** 2), combined(exact, ONE, (a) => a * a)];
    const [error, size] = squares.map((square) =>
      Math.sqrt(Math.abs(this.integrate(Array<Field>(this.bodies).fill(square)))),
    );
    return { error, exact: size };
  }

  /** The nodes of the kept fields, if any were kept. */
  get nodeMesh(): NodeMesh | undefined {
    return this.#drawing?.nodeMesh;
  }

  keep(field: Float64Array): NodalField | undefined {
    const { team } = this.layout;
    if (team.rank === 0) this.#drawing ??= new Drawing(this.layout);
    const kept = team.scratch.frame(() => this.#drawing?.valuesOf(field));
    team.meet();
    return kept;
  }
}
