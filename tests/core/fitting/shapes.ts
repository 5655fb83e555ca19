import { cubeSkin, cubeTemplate } from "../../../examples/surfaces/cactus.ts";
import { halves } from "../formats/surfaces/samples.ts";

/** The skin of unit cubes, moved by `map`, with the template's nodes as anchors. */
export function shape(cells, cuts, map = (point) => point) {
  const template = cubeTemplate(cells);
  const { points, quads } = cubeSkin(template, cuts);
  const moved = points.map(map);
  return {
    template,
    surface: { vertices: new Float64Array(moved.flat()), triangles: new Int32Array(halves(quads).flat()) },
    anchors: new Map(moved.slice(0, template.nodes.length / 3).entries()),
  };
}

export const BAR = [
  [0, 0, 0],
  [1, 0, 0],
];

/** A sphere of radius 1 on one block, whose edges and corners all lie on a smooth surface. */
export const ball = (cuts = 16) =>
  shape([[0, 0, 0]], cuts, (point) => point.map((x) => (x - 0.5) / Math.hypot(...point.map((y) => y - 0.5))));

const RING = [0, 1, 2, 3, 5, 6, 7, 8].map((at) => [at % 3, Math.floor(at / 3), 0]);

/** A torus with radii 1 and 0.4, on a ring of eight blocks. */
export const torus = (cuts = 8) =>
  shape(RING, cuts, ([x, y, z]) => {
    const round = Math.atan2(y - 1.5, x - 1.5);
    const tube = Math.atan2(z - 0.5, Math.max(Math.abs(x - 1.5), Math.abs(y - 1.5)) - 1);
    const radius = 1 + 0.4 * Math.cos(tube);
    return [radius * Math.cos(round), radius * Math.sin(round), 0.4 * Math.sin(tube)];
  });
