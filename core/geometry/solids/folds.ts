import { InputError } from "../../base/errors.ts";
import { boundingBox, diagonalOf } from "../primitives/box.ts";
import { cross, dot, formatVector, minus, norm, plus, scaled, type Vector, vectorAt } from "../primitives/vector.ts";
import { middleOf } from "./polygon.ts";
import { skewer } from "./skewers.ts";
import { cornersOf, normalOf, type Skin } from "./skin.ts";

/** Gives the new places of points, x, y and z of each. */
export type Move = (points: Float64Array) => Float64Array;

/** Columns of samples along x and y, and samples along z. */
const COLUMNS = 20;
/** Of differences, as a share of the diagonal. */
const STEP = 1e-6;
const LEAST_JACOBIAN = 1e-6;

/** Points on upright lines, between where each enters the skin and where it leaves. */
function pointsInside(skin: Skin): Vector[] {
  const { low, high } = boundingBox(skin.vertices);
  return skewer(skin, 2, COLUMNS).flatMap((line) =>
    line.flatMap(({ point, enters }, at) => {
      if (!enters || line[at + 1]?.enters !== false) return [];
      const length = line[at + 1].point[2] - point[2];
      const count = Math.ceil((COLUMNS * length) / (high[2] - low[2]));
      return Array.from({ length: count }, (_, k) => plus(point, [0, 0, ((k + 0.5) * length) / count]));
    }),
  );
}

/** Samples the map's Jacobian just under every triangle and throughout the inside, and throws where it is not positive. */
export function checkFolds(skin: Skin, move: Move): void {
  const step = STEP * diagonalOf(boundingBox(skin.vertices));
  const places = pointsInside(skin);
  for (let triangle = 0; triangle < skin.tags.length; triangle++) {
    const normal = normalOf(skin, triangle);
    if (norm(normal) > 0)
      places.push(plus(middleOf(cornersOf(skin, triangle)), scaled(normal, (-2 * step) / norm(normal))));
  }
  const stencils = new Float64Array(12 * places.length).map((_, at) => {
    const [c, shifted] = [at % 3, Math.floor((at % 12) / 3)];
    return places[Math.floor(at / 12)][c] + (shifted === c ? step : 0);
  });
  const moved = move(stencils);
  places.forEach((place, index) => {
    const [a, b, c] = [0, 1, 2].map((axis) => minus(vectorAt(moved, 4 * index + axis), vectorAt(moved, 4 * index + 3)));
    if (dot(a, cross(b, c)) > LEAST_JACOBIAN * norm(a) * norm(b) * norm(c)) return;
    throw new InputError(`the displacement folds the solid near ${formatVector(place)}. Make it smaller or smoother`);
  });
}
