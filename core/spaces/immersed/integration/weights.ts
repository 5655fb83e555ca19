import { totalOf } from "../../../base/total.ts";
import { gaussRule } from "../../../numerics/gauss.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import type { Piece } from "../cutting/cell.ts";
import type { Polygons } from "../cutting/polygons.ts";
import { EXACT, Integrator, overBlocks } from "./integrator.ts";
import { GAUSS_WEIGHTS, NODES } from "./tables.ts";

const { points: PLACES, weights: WEIGHTS } = gaussRule(5);
/** Below this share of a cell, a rule is only rounding. */
const LEAST_VOLUME = 1e-13;

const [alongY, alongZ, whole, lid] = [5, 5, 5, 25].map((count) => new Float64Array(count));

/** ∫ (2 s - 1)^degree from 0 to t, for each degree. */
function integralsTo(t: number, out: Float64Array): Float64Array {
  for (let degree = 0, power = 2 * t - 1; degree < 5; degree++, power *= 2 * t - 1)
    out[degree] = (power + (degree % 2 === 0 ? 1 : -1)) / (2 * degree + 2);
  return out;
}
integralsTo(1, whole);

function addOuter(factor: number, y: Float64Array, z: Float64Array): void {
  for (let b = 0; b < 5; b++) for (let c = 0; c < 5; c++) lid[5 * b + c] += factor * y[b] * z[c];
}

/**
 * Adds what the divergence theorem owes to the side x = 1, from the polygons' edges in it, and in turn to its edge
 * y = 1, from their ends. What is left is the corner, which counts the whole cell once or not at all.
 */
function addLid({ xyz, starts }: Polygons, { first, end, cell }: Piece, moments: Float64Array): void {
  const { low, high, size } = cell;
  lid.fill(0);
  for (let polygon = first; polygon < end; polygon++) {
    for (let at = starts[polygon], before = starts[polygon + 1] - 3; at < starts[polygon + 1]; before = at, at += 3) {
      if (xyz[at] !== high[0] || xyz[before] !== high[0]) continue;
      const y1 = (xyz[before + 1] - low[1]) / size[1];
      const z1 = (xyz[before + 2] - low[2]) / size[2];
      const y2 = (xyz[at + 1] - low[1]) / size[1];
      const z2 = (xyz[at + 2] - low[2]) / size[2];
      for (let point = 0; point < 5 && z1 !== z2; point++) {
        const z = 2 * (z1 + PLACES[point] * (z2 - z1)) - 1;
        for (let degree = 0, power = 1; degree < 5; degree++, power *= z) alongZ[degree] = power;
        addOuter(WEIGHTS[point] * (z1 - z2), integralsTo(y1 + PLACES[point] * (y2 - y1), alongY), alongZ);
      }
      if (y1 === 1) addOuter(-1, whole, integralsTo(z1, alongZ));
      if (y2 === 1) addOuter(1, whole, integralsTo(z2, alongZ));
    }
  }
  for (let a = 0; a < 5; a += 2) for (let at = 0; at < 25; at++) moments[25 * a + at] += whole[a] * lid[at];
}

function weighPiece(integrator: Integrator, piece: Piece, moments: Float64Array): void {
  const { weights, volume } = piece;
  integrator.select(piece);
  moments.fill(0);
  for (const facet of piece.facets) {
    const points = integrator.pointsOn(facet, EXACT);
    integrator.weigh(points, undefined, facet.weights);
    integrator.addMoments(points, undefined, true, moments);
  }
  addLid(integrator.polygons, piece, moments);
  integrator.transform(5, 5, integrator.tables.momentsToWeights, moments, weights);
  const corner = Math.round(volume - moments[0]);
  for (let node = 0; node < NODES; node++) weights[node] += corner * GAUSS_WEIGHTS[node];
  if (volume < LEAST_VOLUME) weights.fill(0);
}

/** Gives their rules to the pieces that have none yet. They stay in the team's memory, so call it outside any frame. */
export function weighPieces(team: Team, polygons: Polygons, pieces: Piece[]): void {
  const fresh = pieces.filter(({ weights }) => weights.length === 0);
  const cut = fresh.filter(({ facets }) => facets.length > 0);
  const store = team.allocate(NODES * cut.reduce((sum, { facets }) => sum + 1 + facets.length, 1));
  let used = 0;
  const take = (): Float64Array => store.subarray(NODES * used, NODES * ++used);
  const plain = take();
  team.each(1, () => plain.set(GAUSS_WEIGHTS));
  for (const piece of fresh) {
    piece.weights = piece.facets.length > 0 ? take() : plain;
    for (const facet of piece.facets) facet.weights = take();
  }
  overBlocks(team, cut.length, (first, end) => {
    const [integrator, moments] = [new Integrator(team, polygons), team.scratch.take(NODES)];
    for (let at = first; at < end; at++) weighPiece(integrator, cut[at], moments);
  });
  for (const { facets } of cut) for (const facet of facets) facet.area = totalOf(facet.weights);
}
