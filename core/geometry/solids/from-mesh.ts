import { Groups } from "../../base/disjoint-sets.ts";
import { InputError } from "../../base/errors.ts";
import type { Surface } from "../surfaces/types.ts";
import { assemble, FLAT_GAP } from "./assemble.ts";
import { withBooleans } from "./booleans.ts";
import { markContacts } from "./contacts.ts";
import { checkShellCount, findOverlaps } from "./overlaps.ts";
import { nestShells } from "./parts.ts";
import { closeShells } from "./shells.ts";
import { areaAt, areaOf, joinSkins, type Skin, sizeOf } from "./skin.ts";
import type { Solid } from "./solid.ts";
import { judgeHoles, judgeSheets, judgeTangles, NEGLIGIBLE, NO_INSIDE, total } from "./verdicts.ts";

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
  warnings.push(...skins.flatMap((skin) => judgeTangles(skin, "the surface", accuracy)).slice(0, 1));
  const tolerance = skins.length > 1 ? flat : 1e-6 * size;
  const triangles = assemble(skins, { flat, sags: new Map() });
  return { solid: { ...triangles, bodies: skins.map(() => ({})), faces: [{ number: 1 }], tolerance }, warnings };
}
