import { cross, dot, minus, norm } from "../primitives/vector.ts";
import { nextCorner, pairSides } from "../surfaces/edges.ts";
import { cornerAt, normalOf, type Skin, triangleOf } from "./skin.ts";

/** In radians. Less is rounding in a flat face, and more is a crease or a sliver that stands on edge. */
const LEAST_BEND = 1e-5;
const MOST_BEND = 0.7;

export interface Faceting {
  /** For each tag of a curved face, how far its triangles lie from it at most. */
  sags: Map<number, number>;
  /** The volume between the curved faces and their triangles. It is negative where holes outweigh bosses. */
  lostVolume: number;
}

/** Estimates, from the angles between triangles of one tag, how well they follow the smooth face that they stand for. */
export function measureFaceting(skin: Skin): Faceting {
  const sags = new Map<number, number>();
  let lostVolume = 0;
  pairSides(skin.triangles).forEach((twin, side) => {
    const tag = skin.tags[triangleOf(side)];
    if (twin < side || skin.tags[triangleOf(twin)] !== tag) return;
    const [own, other] = [normalOf(skin, triangleOf(side)), normalOf(skin, triangleOf(twin))];
    const edge = minus(cornerAt(skin, nextCorner(side)), cornerAt(skin, side));
    const length = norm(edge);
    const bend = Math.atan2(dot(cross(own, other), edge) / length, dot(own, other));
    const [a, b] = [norm(own) / length, norm(other) / length];
    if (!(Math.abs(bend) > LEAST_BEND && Math.abs(bend) < MOST_BEND && Math.min(a, b) > 1e-6 * length)) return;
    // An arc through the edge and the two far corners, whose chords are the triangles' heights.
    const curvature = (2 * bend) / (a + b);
    lostVolume += (length * curvature * (a ** 3 + b ** 3)) / 24;
    sags.set(tag, Math.max(sags.get(tag) ?? 0, (Math.abs(bend) * (a + b)) / 16));
  });
  return { sags, lostVolume };
}
