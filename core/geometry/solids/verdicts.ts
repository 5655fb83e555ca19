import { InputError } from "../../base/errors.ts";
import { formatVector, percent, type Vector } from "../primitives/vector.ts";
import type { Hole } from "./caps.ts";
import type { Shell } from "./shells.ts";
import { skewer } from "./skewers.ts";
import { type Skin, sizeOf, windingNumber } from "./skin.ts";
import type { Sheet } from "./untangle.ts";

/** Mending that touches less than this share of the accuracy gets no warning. */
export const NEGLIGIBLE = 0.1;
/** Loose triangles beyond this share of the area are the part itself. */
const MOST_LOOSE = 0.25;
/** Only the largest holes are looked for inside other shells. */
const HOLES_TRACED = 40;
/** Lines that look for a surface inside itself, along each side of its box. */
const SKEWERS = 32;

export const NO_INSIDE = "a sheet with no inside. Give it a thickness, or close it, and export it as a solid";

/** Samples how much of a closed skin lies inside itself or inside out. `subject` is what messages call it. */
export function judgeTangles(skin: Skin, subject: string, accuracy: number): string[] {
  const rounding = 1e-6 * sizeOf(skin);
  const wrong: Vector[] = [];
  let count = 0;
  for (let axis = 0; axis < 3; axis++) {
    for (const line of skewer(skin, axis, SKEWERS)) {
      // A line through an edge misses a piercing, and proves nothing.
      if (2 * line.filter(({ enters }) => enters).length !== line.length) continue;
      let depth = 0;
      line.forEach(({ point, enters }, at) => {
        depth += enters ? 1 : -1;
        if ((depth < 0 || depth > 1) && line[at + 1].point[axis] - point[axis] > rounding) wrong.push(point);
      });
      count += line.length;
    }
  }
  const share = (2 * wrong.length) / count;
  if (wrong.length < 3 || share <= 2 * NEGLIGIBLE * accuracy) return [];
  const cause = `${subject} passes through itself over about ${percent(share)} of its area, as at ${formatVector(wrong[wrong.length >> 1])}`;
  const remedy = "Repair it, or export it again in another format";
  if (share > Math.max(0.02, 2 * accuracy)) throw new InputError(`${cause}. ${remedy}`);
  return [`${cause}, and results near there are unsure. ${remedy}`];
}

export const total = <T>(items: T[], measure: (item: T) => number): number =>
  items.reduce((sum, item) => sum + measure(item), 0);

export function judgeSheets(sheets: Sheet[], area: number, accuracy: number): string[] {
  const share = total(sheets, (sheet) => sheet.area) / area;
  if (share <= NEGLIGIBLE * accuracy) return [];
  const place = formatVector(sheets.reduce((a, b) => (b.area > a.area ? b : a)).place);
  if (share > MOST_LOOSE) throw new InputError(`much of the surface, as at ${place}, is ${NO_INSIDE}`);
  const what = `inner walls or loose sheets with ${percent(share)} of the area, the largest at ${place}, were left out`;
  return [`${what}. If they belong to the part, give them a thickness`];
}

/** The true surface is taken to bulge from a cap by up to a third of the hole's radius. */
export function judgeHoles(shells: Shell[], area: number, accuracy: number): string[] {
  const buried = (hole: Hole, own: Shell): boolean =>
    shells.some(
      (shell) =>
        shell !== own &&
        !shell.inverted === !own.inverted &&
        shell.holes.length === 0 &&
        windingNumber(shell.skin, hole.centre) > 0.25,
    );
  const holes = shells
    .flatMap((shell) => shell.holes.map((hole) => ({ ...hole, shell })))
    .sort((a, b) => b.area - a.area)
    .filter((hole, rank) => rank >= HOLES_TRACED || !buried(hole, hole.shell));
  const unsure = holes.filter((hole) => !hole.plain);
  const doubt = total(unsure, (hole) => (hole.area * hole.width) / 6) / total(shells, (shell) => shell.volume);
  if (doubt > accuracy) {
    const cause = `the surface is open, with a hole at ${formatVector(unsure[0].centre)} so large that its cap would decide the answer`;
    throw new InputError(`${cause}: about ${percent(doubt)} of the volume is in doubt. Fill its holes`);
  }
  const share = total(holes, (hole) => hole.area) / area;
  if (Math.max(share, doubt) <= NEGLIGIBLE * accuracy) return [];
  const which = holes.length === 1 ? "a hole" : `${holes.length} holes, the largest`;
  const what = `the surface has ${which} at ${formatVector(holes[0].centre)}`;
  return [
    `${what}. Caps close it, and make up ${percent(share)} of its area. Fill the holes yourself to choose their shape`,
  ];
}
