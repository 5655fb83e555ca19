import { InputError } from "../../../base/errors.ts";
import type { Triple } from "../../../base/triple.ts";
import { mapTriple } from "../../../base/triple.ts";
import { boundingBox } from "../../../geometry/primitives/box.ts";
import type { Solid } from "../../../geometry/solids/solid.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import type { Frame } from "./frame.ts";
import { frameOf } from "./frame.ts";
import { findFringe } from "./fringe.ts";
import { Axis } from "./knots.ts";
import { CLEARANCE, clearPlanes } from "./planes.ts";
import type { Skin } from "./skin.ts";
import { measureSkin, skinOf } from "./skin.ts";

/** A solid, with the knots of every level that it is immersed in. */
export interface Grid {
  solid: Solid;
  frame: Frame;
  skin: Skin;
  isFringe(triangle: number): boolean;
  axes: Triple<Axis>;
  /** Of the triangles as they were given. */
  volume: number;
  area: number;
}

export interface GridOptions {
  /** Groups of faces that share a condition. Knots are drawn to their borders. */
  regions?: Face[][];
  /** The faces that are held along their normals. */
  sliding?: Face[];
  /** How many levels halve every cell in every direction. */
  uniform?: number;
}

/** About how many cells the first level has. */
const FIRST_CELLS = 150;
const LEAST_ALONG = 6;

function widthFor(volume: number, area: number, longest: number): number {
  let width = longest / LEAST_ALONG;
  while (volume / width ** 3 + area / (2 * width ** 2) < FIRST_CELLS) width *= 0.97;
  return width;
}

export function gridOf(solid: Solid, { regions = [], sliding = [], uniform = 0 }: GridOptions = {}): Grid {
  const frame = frameOf(solid);
  const skin = skinOf(solid, frame);
  const { volume, area } = measureSkin(skin);
  if (!(volume > 0 && volume < Infinity)) throw new InputError("its surface encloses no volume");
  const conditions = new Int32Array(solid.faces.length);
  regions.forEach((faces, region) => {
    for (const face of faces) conditions[face] = Math.imul(conditions[face], 7919) + region + 1;
  });
  const conditionOf = (triangle: number): number => conditions[skin.faceOf[triangle]] ?? -1;
  // The vertices are about to be moved, which turns the thinnest triangles.
  const given = { ...skin, vertices: skin.vertices.slice() };
  let walls: Int32Array | undefined;
  const fringe = (): Int32Array => (walls ??= findFringe(given, conditionOf));
  // A strip of a sliding face would be held along its own normal, so it goes back to its wall.
  for (const [triangle, wall] of sliding.length > 0 ? fringe().entries() : [])
    if (wall >= 0 && sliding.includes(skin.faceOf[triangle])) skin.faceOf[triangle] = wall;
  const planes = mapTriple([0, 1, 2], (axis) => clearPlanes(skin, axis, conditionOf));
  const { low, high } = boundingBox(skin.vertices);
  const width = widthFor(volume, area, Math.max(...high.map((end, axis) => end - low[axis])));
  const margin = CLEARANCE * skin.size;
  const axes = mapTriple(
    planes,
    (each, axis) => new Axis(low[axis] - margin, high[axis] + margin, each, width, uniform),
  );
  return { solid, frame, skin, axes, volume, area, isFringe: (triangle) => fringe()[triangle] >= 0 };
}
