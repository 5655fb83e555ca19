import { InputError } from "../../base/errors.ts";
import { formatVector, percent } from "../primitives/vector.ts";
import { assemble, FLAT_GAP } from "./assemble.ts";
import { withBooleans } from "./booleans.ts";
import { measureFaceting } from "./curvature.ts";
import { checkShellCount, findOverlaps } from "./overlaps.ts";
import { nestShells } from "./parts.ts";
import { closeShells, type Shell } from "./shells.ts";
import { areaOf, enclosedVolume, joinSkins, type Skin, sizeOf } from "./skin.ts";
import type { Solid, SolidFace } from "./solid.ts";
import { judgeTangles, NEGLIGIBLE, NO_INSIDE } from "./verdicts.ts";

/** A solid that loses more than this share to others is a copy or misplaced, and no press fit or thread. */
const MOST_OVERLAP = 0.5;

/** A solid, a shell or some loose faces of a CAD file. Its tags are entries of the file's faces. */
export interface CadPiece {
  name?: string;
  skin: Skin;
}

export interface CadModel {
  pieces: CadPiece[];
  /** How far a side may lie from its curve. */
  deflection: number;
  /** Whether the file says that it holds surfaces, which need not be closed. */
  hasSurfaces: boolean;
}

export interface CadBodies {
  bodies: CadPiece[];
  warnings: string[];
  sags: Map<number, number>;
  /** The share of the volume that the triangles are estimated to miss or add. */
  volumeError: number;
}

const called = ({ name }: CadPiece, index?: number): string =>
  [index === undefined ? "the solid" : `body ${index}`, ...(name ? [JSON.stringify(name)] : [])].join(" ");

/** A slit between two faces is harmless. A wider hole is a missing face, whose shape no cap can guess. */
function closePiece(
  piece: CadPiece,
  deflection: number,
  accuracy: number,
): { shells: Shell[]; fault?: string; warning?: string } {
  const { shells, sheets } = closeShells(piece.skin, 2 * deflection);
  if (shells.length === 0)
    return { shells, fault: `${piece.name ? JSON.stringify(piece.name) : "the model"} is ${NO_INSIDE}` };
  const gaps = shells
    .flatMap((shell) => shell.holes.filter((hole) => hole.width > deflection / 2))
    .map(({ area, centre }) => ({ area, place: centre }));
  const flaws = [...gaps, ...sheets].sort((a, b) => b.area - a.area);
  const share = flaws.reduce((sum, flaw) => sum + flaw.area, 0) / areaOf(piece.skin);
  if (share < 1e-3 * accuracy) return { shells };
  const cause = `${called(piece)} is open at ${formatVector(flaws[0].place)}, where a face is missing, loose or could not be triangulated`;
  const remedy = "Heal it in the CAD program and export it again, or export it as STL";
  if (share > 2 * NEGLIGIBLE * accuracy) return { shells, fault: `${cause}. ${remedy}` };
  return { shells, warning: `${cause}. Mending it changed ${percent(share)} of its area. ${remedy}` };
}

/** Closes each solid of the file. Surfaces that are open by themselves are sewn to each other. */
export async function closeBodies({ pieces, deflection, hasSurfaces }: CadModel, accuracy: number): Promise<CadBodies> {
  checkShellCount(hasSurfaces ? 0 : pieces.length, "solids");
  const results = pieces.map((piece) => ({ piece, ...closePiece(piece, deflection, accuracy) }));
  const closed = results.filter((result) => !result.fault);
  const open = results.filter((result) => result.fault);
  const warnings: string[] = [];
  if (open.length > 0) {
    if (!hasSurfaces) throw new InputError(open[0].fault);
    const piece = { name: open[0].piece.name, skin: joinSkins(open.map((result) => result.piece.skin)) };
    const sewn = open.length > 1 ? { piece, ...closePiece(piece, deflection, accuracy) } : open[0];
    if (!sewn.fault) closed.push(sewn);
    else if (closed.length === 0 || sewn.shells.length > 0) throw new InputError(sewn.fault);
    else warnings.push(`surfaces that enclose nothing were left out: ${sewn.fault}`);
  }
  const bodies: CadPiece[] = [];
  for (const { piece, shells, warning } of closed) {
    if (warning) warnings.push(warning);
    for (const skin of (await nestShells(shells, 1)).parts) bodies.push({ name: piece.name, skin });
  }
  checkShellCount(bodies.length, "solids");
  const whole = joinSkins(bodies.map((body) => body.skin));
  const { sags, lostVolume } = measureFaceting(whole);
  return { bodies, warnings, sags, volumeError: Math.abs(lostVolume) / enclosedVolume(whole) };
}

/** Where solids overlap by more than their facets explain, the smaller keeps its shape, as a screw in its hole does. */
async function partOverlapping(
  { bodies, sags }: CadBodies,
  flat: number,
  accuracy: number,
): Promise<{ skins: Skin[]; warnings: string[] }> {
  const skins = bodies.map((body) => body.skin);
  const sagOf = skins.map((skin) => skin.tags.reduce((most, tag) => Math.max(most, sags.get(tag) ?? 0), 0));
  const overlaps = await findOverlaps(skins, (first, second) => flat + Math.min(sagOf[first], sagOf[second]));
  if (overlaps.length === 0) return { skins, warnings: [] };
  const volumes = skins.map(enclosedVolume);
  const cuts = overlaps
    .map(({ first, second, volume }) => {
      const [cut, kept] = volumes[second] > (1 + 1e-6) * volumes[first] ? [second, first] : [first, second];
      return { cut, kept, volume, share: volume / volumes[kept] };
    })
    .sort((a, b) => b.share - a.share);
  const pair = ({ cut, kept }: (typeof cuts)[number]): string =>
    `${called(bodies[kept], kept)} overlaps ${called(bodies[cut], cut)}`;
  const parted = await withBooleans(skins, ({ subtract }) =>
    skins.map((skin, body) => {
      const own = cuts.filter(({ cut }) => cut === body);
      if (own.length === 0) return skin;
      const rest = subtract(
        skin,
        own.map(({ kept }) => skins[kept]),
      );
      if (enclosedVolume(rest) > (1 - MOST_OVERLAP) * volumes[body]) return rest;
      throw new InputError(
        `${pair(own[0])}, most of which lies inside other solids. Delete one, or subtract it from the other`,
      );
    }),
  );
  if (cuts[0].share <= NEGLIGIBLE * accuracy) return { skins: parted, warnings: [] };
  const others =
    cuts.length > 1 ? `, and ${cuts.length - 1} more ${cuts.length > 2 ? "pairs overlap" : "pair overlaps"}` : "";
  const cause = `${pair(cuts[0])} with ${percent(cuts[0].share)} of its volume${others}`;
  return {
    skins: parted,
    warnings: [`${cause}. The smaller solid was cut out of the larger. Subtract them yourself to choose otherwise`],
  };
}

/** One body a solid, with the contacts between them marked. */
export async function solidFromCad(
  closed: CadBodies,
  faces: SolidFace[],
  accuracy: number,
): Promise<{ solid: Solid; warnings: string[] }> {
  const { bodies, sags } = closed;
  const size = sizeOf(joinSkins(bodies.map((body) => body.skin)));
  const flat = FLAT_GAP * size;
  const tangles = bodies.flatMap((body, index) =>
    judgeTangles(body.skin, `as triangulated, ${called(body, index)}`, accuracy),
  );
  const { skins, warnings } = await partOverlapping(closed, flat, accuracy);
  const sag = [...sags.values()].reduce((a, b) => Math.max(a, b), 0);
  const tolerance = bodies.length > 1 ? flat + 3 * sag : Math.max(1e-6 * size, sag);
  const names = bodies.map(({ name }) => (name ? { name } : {}));
  return {
    solid: { ...assemble(skins, { flat, sags }), bodies: names, faces, tolerance },
    warnings: [...closed.warnings.slice(0, 3), ...tangles.slice(0, 3), ...warnings],
  };
}
