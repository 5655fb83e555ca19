import { Groups } from "../../base/disjoint-sets.ts";
import { nextCorner } from "../surfaces/edges.ts";
import { capHoles, type Hole } from "./caps.ts";
import { orientPatches } from "./patches.ts";
import { sew } from "./sew.ts";
import { areaOf, cornerAt, enclosedVolume, type Skin, sizeOf, triangleOf, turnedOver } from "./skin.ts";
import { dropWalls, pairCrowdedSides, type Sheet } from "./untangle.ts";

/** A shell whose caps make up more than this share of its area is a sheet, and not a solid with holes. */
const MOST_CAPPED = 1 / 3;
/** A shell's mean thickness, as a share of its diagonal, below which it is flat but for rounding. */
const LEAST_THICKNESS = 2e-7;
/** A shell with less than this share of the largest one's area is debris, which nothing would hold or cool. */
const SPECK = 1e-6;

/** Closed, manifold and facing outward. */
export interface Shell {
  skin: Skin;
  volume: number;
  area: number;
  /** Whether the file had it facing inward. */
  inverted: boolean;
  holes: Hole[];
}

/** Each fan of triangles gets a vertex of its own, so that nothing is joined in a point or along an edge alone. */
function separate(skin: Skin, twins: Int32Array, patchOf: Int32Array): Skin[] {
  const fans = new Groups(twins.length);
  for (let side = 0; side < twins.length; side++) fans.merge(side, nextCorner(twins[side]));
  const members: number[][] = [];
  patchOf.forEach((patch, triangle) => {
    members[patch] ??= [];
    members[patch].push(triangle);
  });
  const numbers = new Int32Array(twins.length).fill(-1);
  return members.map((own) => {
    const coordinates: number[] = [];
    const triangles = new Int32Array(3 * own.length).map((_, at) => {
      const fan = fans.leader(3 * own[triangleOf(at)] + (at % 3));
      if (numbers[fan] < 0) numbers[fan] = coordinates.push(...cornerAt(skin, fan)) / 3 - 1;
      return numbers[fan];
    });
    const tags = new Int32Array(own).map((triangle) => skin.tags[triangle]);
    return { vertices: new Float64Array(coordinates), triangles, tags };
  });
}

/** Makes closed shells of any triangles, and says what it left out. `slack` is as for `sew`. */
export function closeShells(raw: Skin, slack = 0): { shells: Shell[]; sheets: Sheet[] } {
  const untangled = dropWalls(sew(raw, slack));
  pairCrowdedSides(untangled.skin, untangled.twins);
  const oriented = orientPatches(untangled.skin, untangled.twins);
  const capped = capHoles(oriented.skin, oriented.twins, oriented.patchOf);
  const skins = separate(capped.skin, capped.twins, capped.patchOf);
  const holesOf = skins.map((): Hole[] => []);
  for (const hole of capped.holes) holesOf[hole.patch].push(hole);
  const shells: Shell[] = [];
  const sheets = untangled.walls;
  skins.forEach((skin, patch) => {
    const holes = holesOf[patch];
    const [area, signed] = [areaOf(skin), enclosedVolume(skin)];
    const [volume, inverted] = [Math.abs(signed), signed < 0];
    const open = holes.reduce((sum, hole) => sum + hole.area, 0);
    if (open <= MOST_CAPPED * area && 2 * volume > LEAST_THICKNESS * area * sizeOf(skin)) {
      shells.push({ skin: inverted ? turnedOver(skin) : skin, volume, area, inverted, holes });
    } else sheets.push({ area: area - open, place: cornerAt(skin, 0) });
  });
  const least = SPECK * shells.reduce((most, shell) => Math.max(most, shell.area), 0);
  return { shells: shells.filter((shell) => shell.area > least), sheets };
}
