import { checkShellCount, findOverlaps } from "./overlaps.ts";
import type { Shell } from "./shells.ts";
import { joinSkins, placeOf, type Skin, sizeOf, turnedOver } from "./skin.ts";

/** The share of a shell's volume that rounding may leave outside one that holds it. */
const ROUNDING = 1e-5;

/**
 * Sorts shells into parts, each an outer shell with its cavities. A shell inside another is a cavity if the two face
 * opposite ways. If they face alike it is a buried part in a file whose parts cross anyway, and else a flipped cavity.
 * `doubts` has a warning for each such guess that concerns more than `share` of the volume.
 */
export async function nestShells(given: Shell[], share: number): Promise<{ parts: Skin[]; doubts: string[] }> {
  checkShellCount(given.length, "shells");
  const shells = [...given].sort((a, b) => b.volume - a.volume);
  const skins = shells.map((shell) => shell.skin);
  const depth = 1e-6 * sizeOf(skins[0]);
  const holders = shells.map((): number[] => []);
  let crossing = false;
  for (const { first, second, volume } of await findOverlaps(skins, () => depth)) {
    const smaller = shells[second].volume;
    const held = volume > (1 - ROUNDING) * smaller && shells[first].volume > (1 + ROUNDING) * smaller;
    if (held) holders[second].push(first);
    else crossing = true;
  }
  const members = new Map<Shell, Skin[]>();
  const doubts: string[] = [];
  shells.forEach((shell, index) => {
    const holder: Shell | undefined = shells[Math.max(-1, ...holders[index])];
    const around = members.get(holder);
    const alike = around && holder.inverted === shell.inverted;
    const cavity = around && !(alike && crossing);
    if (cavity) around.push(turnedOver(shell.skin));
    else members.set(shell, [shell.skin]);
    if (!alike || shell.area < share * holder.area) return;
    const taken = cavity ? "a cavity. If it is not one, delete it" : "solid. If it is a cavity, flip its normals";
    doubts.push(
      `the shell round ${placeOf(shell.skin)} lies inside another but faces the same way, and was taken as ${taken}`,
    );
  });
  return {
    parts: given.filter((shell) => members.has(shell)).map((shell) => joinSkins(members.get(shell) ?? [])),
    doubts,
  };
}
