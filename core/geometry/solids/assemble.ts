import { distance, norm } from "../primitives/vector.ts";
import { type Gaps, type MarkedSkin, markContacts } from "./contacts.ts";
import { openSides, stitchSkin } from "./sew.ts";
import { cornersOf, joinSkins, keepTriangles, normalOf, type Skin, sizeOf } from "./skin.ts";
import { COVERED, type Solid } from "./solid.ts";

/** As shares of the diagonal: the gap across which flat faces touch, and the height of a triangle that has none. */
export const FLAT_GAP = 1e-5;
const NO_HEIGHT = 1e-12;

function hasHeight(skin: Skin, triangle: number, height: number): boolean {
  const [a, b, c] = cornersOf(skin, triangle);
  return norm(normalOf(skin, triangle)) > height * Math.max(distance(a, b), distance(b, c), distance(c, a));
}

/** A flat triangle has no normal. Its neighbours are split, so that they still share whole sides. */
function dropFlat(skin: Skin): Skin {
  const height = NO_HEIGHT * sizeOf(skin);
  const kept = keepTriangles(skin, (triangle) => hasHeight(skin, triangle, height));
  return kept.tags.length === skin.tags.length ? skin : stitchSkin(kept, openSides(kept), 2 * height);
}

/** The triangles of a solid, from one skin a body. Their tags are entries of its `faces`. */
export function assemble(skins: Skin[], gaps: Gaps): Omit<Solid, "bodies" | "faces" | "tolerance"> {
  const marked: MarkedSkin[] = markContacts(skins.map(dropFlat), gaps);
  const whole = joinSkins(marked);
  const [bodyOf, touching] = [new Int32Array(whole.tags.length), new Int32Array(whole.tags.length)];
  let start = 0;
  marked.forEach((skin, body) => {
    touching.set(skin.touching, start);
    bodyOf.fill(body, start, start + skin.tags.length);
    start += skin.tags.length;
  });
  // Cutting may leave flat triangles again.
  const height = NO_HEIGHT * sizeOf(whole);
  const kept = whole.tags.map((_, triangle) => (hasHeight(whole, triangle, height) ? 1 : 0));
  const ofKept = (values: Int32Array): Int32Array => values.filter((_, triangle) => kept[triangle]);
  return {
    vertices: whole.vertices,
    triangles: keepTriangles(whole, (triangle) => kept[triangle] > 0).triangles.slice(),
    bodyOf: ofKept(bodyOf),
    faceOf: ofKept(whole.tags.map((tag, triangle) => (touching[triangle] < 0 ? tag : COVERED))),
    touching: ofKept(touching),
  };
}
