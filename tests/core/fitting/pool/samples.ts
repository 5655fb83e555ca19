import { writeAnchors } from "../../../../core/formats/anchors/read-anchors.ts";
import { cubeSkin, cubeTemplate, meditText } from "../../../../examples/surfaces/cactus.ts";
import { bytesOf, obj } from "../../formats/surfaces/samples.ts";

/** A bar of 2 by 1 by 1, times `scale`, with its template of two blocks and its anchors. It fits in a moment. */
export function barFiles(scale = 1) {
  const template = cubeTemplate([
    [0, 0, 0],
    [1, 0, 0],
  ]);
  const skin = cubeSkin(template, 3);
  const points = skin.points.map((point) => point.map((x) => scale * x));
  return {
    "bar.obj": obj(points, skin.quads),
    "bar.anchors.csv": bytesOf(writeAnchors(new Map(points.slice(0, 12).entries()))),
    "bar.mesh": bytesOf(meditText(template)),
  };
}
