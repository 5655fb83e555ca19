import { seededRandom } from "../../../base/random.ts";
import type { Triple } from "../../../base/triple.ts";
import { mapTriple } from "../../../base/triple.ts";
import type { FacePiece } from "../../../geometry/regions/face-piece.ts";
import { breakpoints } from "../../../geometry/splines/knots.ts";
import { endOf, type Face, normalAxisOf, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { MOST_SITES, type SiteSet, type Sites } from "../../sites.ts";
import type { BasisMaps } from "../assembly/basis-maps.ts";
import { gridOnFace } from "../assembly/faces.ts";
import { basisMaps, type Grid, type ShapeSamples, sampleShape } from "../assembly/sampling.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { GridSites } from "./site-grid.ts";

const FEWEST_ALONG = 3;
/** A coefficient that varies in space often leaves its allowed range at the boundary first. */
const MARGIN = 1e-3;
const IN_PIECE = { sparse: 6, dense: 64 };

/** Both ends, and between them `count` points that fall evenly to the elements. */
function stations(breaks: ArrayLike<number>, count: number, margins = false): Float64Array {
  const inner = Array.from({ length: count }, (_, index) => {
    // Off the middle, where a symmetric change of the shape would not show.
    const place = ((index + 0.42) / count) * (breaks.length - 1);
    const element = Math.floor(place);
    return breaks[element] + (place - element) * (breaks[element + 1] - breaks[element]);
  });
  return margins ? Float64Array.of(0, MARGIN, ...inner, 1 - MARGIN, 1) : Float64Array.of(0, ...inner, 1);
}

function gridsOf({ shapes, layouts }: Workspace, dense: boolean): Grid[] {
  const elements = layouts.reduce(
    (sum, { axes }) => sum + axes.reduce((n, { breaks }) => n * (breaks.length - 1), 1),
    0,
  );
  const perElement = Math.min(2, Math.cbrt(MOST_SITES / elements));
  return shapes.map(({ positions }, patch) =>
    mapTriple(positions.axes, (axis, direction) => {
      const [spans, { breaks }] = [breakpoints(axis), layouts[patch].axes[direction]];
      const least = Math.max(FEWEST_ALONG, spans.length, axis.degree, layouts.length < 4 ? 6 : 0);
      return dense
        ? stations(breaks, Math.max(least, Math.floor(perElement * (breaks.length - 1))), true)
        : stations(spans, least);
    }),
  );
}

/** The inner points of a grid, or those of one of its sides. */
function sitesOn(grid: Grid, face?: Face): [number, number][] {
  const [us, vs, ws] = grid.map(({ length }, axis) =>
    face !== undefined && axis === normalAxisOf(face)
      ? [endOf(face) * (length - 1)]
      : Array.from({ length: length - 2 }, (_, index) => index + 1),
  );
  return ws.flatMap((k) =>
    vs.flatMap((j) => us.map((i): [number, number] => [0, i + grid[0].length * (j + grid[1].length * k)])),
  );
}

/** Grids of one point each, at random in the piece, and its area among the parameters. */
function pointsIn({ face, triangles: t }: FacePiece, count: number): { grids: Grid[]; extent: number } {
  const random = seededRandom(face, t.length);
  const ends: number[] = [];
  let extent = 0;
  for (let at = 0; at < t.length; at += 6) {
    extent +=
      Math.abs((t[at + 2] - t[at]) * (t[at + 5] - t[at + 1]) - (t[at + 4] - t[at]) * (t[at + 3] - t[at + 1])) / 2;
    ends.push(extent);
  }
  const grids = Array.from({ length: count }, (_, index) => {
    const at = 6 * ends.findIndex((end) => end >= ((index + 0.5) / count) * extent);
    const [far, across] = [Math.sqrt(random()), random()];
    return gridOnFace(face, (direction) => {
      const c = at + tangentAxesOf(face).indexOf(direction);
      return Float64Array.of((1 - far) * t[c] + far * ((1 - across) * t[c + 2] + across * t[c + 4]));
    });
  });
  return { grids, extent };
}

/** Sites at fixed parameters of the patches. One small grid serves a patch and its six faces. */
export class PatchSites implements Sites {
  readonly dense: boolean;
  readonly #stored: Workspace;
  readonly #grids: Grid[];
  readonly #maps: Triple<BasisMaps>[];
  readonly #bodies: GridSites[] = [];
  readonly #faces: GridSites[] = [];
  readonly #pieceGrids: Grid[][] = [];
  #current: Workspace;
  #shape = 0;
  #samples: ShapeSamples[][] = [];

  /** `stored` and the present frame of scratch must outlive it. With `dense`, the sites follow the solution's mesh, and not only the geometry's. */
  constructor(stored: Workspace, dense: boolean) {
    this.#stored = this.#current = stored;
    this.dense = dense;
    this.#grids = gridsOf(stored, dense);
    this.#maps = stored.shapes.map(({ positions }, patch) => basisMaps(stored.team, positions, this.#grids[patch]));
  }

  /** Samples go to scratch memory, so the sites are good until the caller's frame ends. */
  moveTo(workspace = this.#stored): this {
    this.#current = workspace;
    this.#shape++;
    this.#samples = [];
    return this;
  }

  body(patch: number): SiteSet {
    const grid = this.#grids[patch];
    this.#bodies[patch] ??= this.#founded(new GridSites(sitesOn(grid), 1), patch, [grid]);
    return this.#followed(this.#bodies[patch], patch);
  }

  face(face: Face): SiteSet {
    const piece = face >= 6 * this.#grids.length ? this.#stored.pieces[face - 6 * this.#grids.length] : undefined;
    const patch = patchOf(piece?.face ?? face);
    if (!this.#faces[face] && piece) {
      const { grids, extent } = pointsIn(piece, this.dense ? IN_PIECE.dense : IN_PIECE.sparse);
      const sites = grids.map((_, index): [number, number] => [index, 0]);
      this.#pieceGrids[face] = grids;
      this.#faces[face] = this.#founded(new GridSites(sites, extent, tangentAxesOf(piece.face)), patch, grids);
    }
    const grid = this.#grids[patch];
    this.#faces[face] ??= this.#founded(new GridSites(sitesOn(grid, face), 1, tangentAxesOf(face)), patch, [grid]);
    return this.#followed(this.#faces[face], patch, this.#pieceGrids[face]);
  }

  skin(patch: number): SiteSet[] {
    return [0, 1, 2, 3, 4, 5].map((side) => this.face(6 * patch + side));
  }

  #founded(sites: GridSites, patch: number, grids: Grid[]): GridSites {
    sites.follow(sampled(this.#stored, patch, grids), patch);
    return sites;
  }

  #followed(sites: GridSites, patch: number, ownGrids?: Grid[]): GridSites {
    if (sites.shape === this.#shape) return sites;
    const { team, shapes } = this.#current;
    if (!ownGrids) this.#samples[patch] ??= [sampleShape(team, shapes[patch], this.#grids[patch], this.#maps[patch])];
    sites.follow(ownGrids ? sampled(this.#current, patch, ownGrids) : this.#samples[patch], patch);
    sites.shape = this.#shape;
    return sites;
  }
}

const sampled = ({ team, shapes }: Workspace, patch: number, grids: Grid[]): ShapeSamples[] =>
  grids.map((grid) => sampleShape(team, shapes[patch], grid));
