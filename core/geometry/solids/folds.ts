import { InputError } from "../../base/errors.ts";
import { boundingBox, diagonalOf } from "../primitives/box.ts";
import { cross, dot, formatVector, minus, norm, plus, scaled, type Vector, vectorAt } from "../primitives/vector.ts";
import { middleOf } from "./polygon.ts";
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
  // Odd offsets keep the lines off edges.
  const lineAt = (index: number, c: number): number =>
    low[c] + ((index + 0.4713 + 0.0618 * c) / COLUMNS) * (high[c] - low[c]);
  const lines = [0, 1].map((c) => Array.from({ length: COLUMNS }, (_, index) => lineAt(index, c)));
  const crossings = Array.from({ length: COLUMNS ** 2 }, (): { point: Vector; enters: boolean }[] => []);
  for (let triangle = 0; triangle < skin.tags.length; triangle++) {
    const [corners, normal] = [cornersOf(skin, triangle), normalOf(skin, triangle)];
    const [is, js] = lines.map((line, c) =>
      [...line.keys()].filter((at) => corners.some((p) => p[c] < line[at]) && corners.some((p) => p[c] > line[at])),
    );
    for (const [i, j] of is.flatMap((i) => js.map((j) => [i, j]))) {
      const [x, y] = [lines[0][i], lines[1][j]];
      const [a, b, c] = corners.map((corner) => minus(corner, [x, y, 0]));
      if (![cross(a, b), cross(b, c), cross(c, a)].every((part) => part[2] * normal[2] > 0)) continue;
      crossings[i * COLUMNS + j].push({ point: [x, y, dot(a, normal) / normal[2]], enters: normal[2] < 0 });
    }
  }
  return crossings.flatMap((line) =>
    line
      .sort((a, b) => a.point[2] - b.point[2])
      .flatMap(({ point, enters }, at) => {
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
