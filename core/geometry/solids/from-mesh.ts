import { Groups } from "../../base/disjoint-sets.ts";
import { InputError } from "../../base/errors.ts";
import { formatNumber, formatVector } from "../primitives/vector.ts";
import type { Surface } from "../surfaces/types.ts";
import { assemble, FLAT_GAP } from "./assemble.ts";
import { withBooleans } from "./booleans.ts";
import type { Hole } from "./caps.ts";
import { markContacts } from "./contacts.ts";
import { checkShellCount, findOverlaps } from "./overlaps.ts";
import { nestShells } from "./parts.ts";
import { closeShells, type Shell } from "./shells.ts";
import { areaAt, areaOf, joinSkins, type Skin, sizeOf, windingNumber } from "./skin.ts";
import type { Solid } from "./solid.ts";
import type { Sheet } from "./untangle.ts";

/** Mending that touches less than this share of the accuracy gets no warning. */
export const NEGLIGIBLE = 0.1;
/** Loose triangles beyond this share of the area are the part itself. */
const MOST_LOOSE = 0.25;
/** Only the largest holes are looked for inside other shells. */
const HOLES_TRACED = 40;

export const NO_INSIDE = "a sheet with no inside. Give it a thickness, or close it, and export it as a solid";

export const percent = (share: number): string => `${formatNumber(100 * share, 2)}%`;
const total = <T>(items: T[], measure: (item: T) => number): number =>
  items.reduce((sum, item) => sum + measure(item), 0);

function judgeSheets(sheets: Sheet[], area: number, accuracy: number): string[] {
  const share = total(sheets, (sheet) => sheet.area) / area;
  if (share <= NEGLIGIBLE * accuracy) return [];
  const place = formatVector(sheets.reduce((a, b) => (b.area > a.area ? b : a)).place);
  if (share > MOST_LOOSE) throw new InputError(`much of the surface, as at ${place}, is ${NO_INSIDE}`);
  const what = `inner walls or loose sheets with ${percent(share)} of the area, the largest at ${place}, were left out`;
  return [`${what}. If they belong to the part, give them a thickness`];
}

/** The true surface is taken to bulge from a cap by up to a third of the hole's radius. */
function judgeHoles(shells: Shell[], area: number, accuracy: number): string[] {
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

async function uniteOverlapping(parts: Skin[], depth: number): Promise<Skin[]> {
  const overlaps = await findOverlaps(parts, () => depth);
  if (overlaps.length === 0) return parts;
  const groups = new Groups(parts.length);
  for (const { first, second } of overlaps) groups.merge(first, second);
  const members = parts.map((_, leader) => parts.filter((_, part) => groups.leader(part) === leader));
  return withBooleans(parts, ({ unite }) => members.filter((group) => group.length > 0).map(unite));
}

/** One body, unless parts touch across a gap of rounding that a union would keep: those stay bodies in contact. */
async function bodiesOf(parts: Skin[], flat: number): Promise<Skin[]> {
  if (parts.length === 1) return parts;
  const covered = total(markContacts(parts, { flat, sags: new Map() }), (skin) =>
    skin.touching.reduce((sum, body, triangle) => (body < 0 ? sum : sum + areaAt(skin, triangle)), 0),
  );
  if (covered === 0) return [joinSkins(parts)];
  const united = await withBooleans(parts, ({ unite }) => unite(parts));
  return Math.abs(total(parts, areaOf) - covered - areaOf(united)) < 1e-3 * covered ? [united] : parts;
}

/** The solid that any triangles enclose. It warns where the mending could move a result by a tenth of `accuracy`. */
export async function solidFromMesh(mesh: Surface, accuracy: number): Promise<{ solid: Solid; warnings: string[] }> {
  const { shells, sheets } = closeShells({ ...mesh, tags: new Int32Array(mesh.triangles.length / 3) });
  if (shells.length === 0) throw new InputError(`the surface is ${NO_INSIDE}`);
  checkShellCount(shells.length, "shells");
  const area = total(shells, (shell) => shell.area);
  const warnings = [...judgeSheets(sheets, area, accuracy), ...judgeHoles(shells, area, accuracy)];
  const { parts, doubts } = await nestShells(shells, NEGLIGIBLE * accuracy);
  warnings.push(...doubts.slice(0, 3));
  const size = sizeOf(joinSkins(parts));
  const flat = FLAT_GAP * size;
  const united = await uniteOverlapping(parts, flat);
  if (united.length < parts.length) {
    warnings.push("some shells overlap, and the solid is their union. If they are meant to be apart, move them");
  }
  const skins = await bodiesOf(united, flat);
  const tolerance = skins.length > 1 ? flat : 1e-6 * size;
  const triangles = assemble(skins, { flat, sags: new Map() });
  return { solid: { ...triangles, bodies: skins.map(() => ({})), faces: [{ number: 1 }], tolerance }, warnings };
}
