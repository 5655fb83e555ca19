import { nextCorner, OPEN, pairSides, sidesThatAre } from "../surfaces/edges.ts";
import { MOST_OPEN_SIDES, stitchSlits } from "../surfaces/stitch.ts";
import { weldNearVertices } from "../surfaces/weld.ts";
import { keepTriangles, type Skin, sizeOf } from "./skin.ts";

/** As shares of the diagonal. The first joins vertices that are equal but for rounding. */
const SEAM_WIDTHS = [1e-10, 1e-6, 1e-5, 1e-4];

function dropCollapsed(skin: Skin): Skin {
  const { triangles: at } = skin;
  return keepTriangles(
    skin,
    (t) => at[3 * t] !== at[3 * t + 1] && at[3 * t + 1] !== at[3 * t + 2] && at[3 * t] !== at[3 * t + 2],
  );
}

/** Only vertices on open sides are joined, which spares fine detail and parts that merely touch. */
function weldRims(skin: Skin, open: number[], width: number): Skin {
  const onRim = new Uint8Array(skin.vertices.length / 3);
  for (const side of open) onRim[skin.triangles[side]] = onRim[skin.triangles[nextCorner(side)]] = 1;
  const numbers = new Int32Array(onRim.length).map((_, vertex) => vertex);
  const rim = numbers.filter((vertex) => onRim[vertex]);
  const vertices = new Float64Array(3 * rim.length).map((_, at) => skin.vertices[3 * rim[(at / 3) | 0] + (at % 3)]);
  const leaders = weldNearVertices({ vertices, triangles: rim.map((_, index) => index) }, width).triangles;
  for (let index = 0; index < rim.length; index++) numbers[rim[index]] = rim[leaders[index]];
  return dropCollapsed({ ...skin, triangles: skin.triangles.map((vertex) => numbers[vertex]) });
}

export function stitchSkin(skin: Skin, open: number[], width: number): Skin {
  if (open.length > MOST_OPEN_SIDES) return skin;
  const { triangles, parents } = stitchSlits(skin, open, width);
  return dropCollapsed({ vertices: skin.vertices, triangles, tags: parents.map((parent) => skin.tags[parent]) });
}

export const openSides = (skin: Skin): number[] => sidesThatAre(OPEN, pairSides(skin.triangles));

/**
 * Closes seams, the narrowest first, for as long as any side is open. Faces that were triangulated apart may leave
 * seams as wide as `slack` between vertices that they do not share.
 */
export function sew(raw: Skin, slack = 0): Skin {
  const [rounding, ...widths] = SEAM_WIDTHS.map((share) => share * sizeOf(raw));
  const steps = [
    { close: weldRims, width: rounding },
    ...widths.flatMap((width) => [weldRims, stitchSkin].map((close) => ({ close, width }))),
    ...[slack / 4, slack].filter((width) => width > widths[2]).map((width) => ({ close: stitchSkin, width })),
  ];
  let skin = dropCollapsed(raw);
  for (const { close, width } of steps) {
    const open = openSides(skin);
    if (open.length === 0) break;
    skin = close(skin, open, width);
  }
  return skin;
}
