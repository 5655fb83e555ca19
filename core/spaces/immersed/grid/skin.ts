import { boundingBox } from "../../../geometry/primitives/box.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { cross, dot, minus, norm, scaled, vectorAt } from "../../../geometry/primitives/vector.ts";
import type { Solid } from "../../../geometry/solids/solid.ts";
import { TripleIndex } from "../../../geometry/surfaces/triple-index.ts";
import { conforming, type Soup } from "./conforming.ts";
import type { Frame } from "./frame.ts";
import { toGrid } from "./frame.ts";

/** A solid's triangles in the grid's coordinates. Neighbours share whole sides, so that vertices may be moved. */
export interface Skin {
  vertices: Float64Array;
  /** In the order of body, face and touching body. */
  triangles: Int32Array;
  bodyOf: Int32Array;
  faceOf: Int32Array;
  touching: Int32Array;
  /** For each side of each triangle, from its corner to the next, the triangle across it or -1. */
  across: Int32Array;
  /** The diagonal of its box. */
  size: number;
}

/** A vertex this near a side or another vertex, as a share of the size, lies on it. */
const ON_SIDE = 1e-7;

export function areaVector({ vertices, triangles }: Pick<Skin, "vertices" | "triangles">, triangle: number): Vector {
  const corner = vectorAt(vertices, triangles[3 * triangle]);
  const first = minus(vectorAt(vertices, triangles[3 * triangle + 1]), corner);
  return scaled(cross(first, minus(vectorAt(vertices, triangles[3 * triangle + 2]), corner)), 0.5);
}

function weld(solid: Solid, frame: Frame): Soup {
  const { bodyOf, faceOf, touching } = solid;
  const order = Array.from(bodyOf, (_, triangle) => triangle);
  order.sort((a, b) => bodyOf[a] - bodyOf[b] || faceOf[a] - faceOf[b] || touching[a] - touching[b] || a - b);
  const soup: Soup = { vertices: [], triangles: [], sources: [] };
  const counts = new Int32Array(solid.bodies.length);
  for (const body of bodyOf) counts[body]++;
  const table = new TripleIndex();
  let [body, first] = [-1, 0];
  const vertexAt = (corner: number): number => {
    const point = vectorAt(solid.vertices, solid.triangles[corner]);
    const vertex = first + table.add(point[0], point[1], point[2]);
    if (3 * vertex === soup.vertices.length) soup.vertices.push(...toGrid(frame, point));
    return vertex;
  };
  for (const triangle of order) {
    if (bodyOf[triangle] !== body) {
      [body, first] = [bodyOf[triangle], soup.vertices.length / 3];
      table.reset(3 * counts[body]);
    }
    const [a, b, c] = [vertexAt(3 * triangle), vertexAt(3 * triangle + 1), vertexAt(3 * triangle + 2)];
    if (a === b || b === c || c === a) continue;
    soup.triangles.push(a, b, c);
    soup.sources.push(triangle);
  }
  return soup;
}

export function skinOf(solid: Solid, frame: Frame): Skin {
  const welded = weld(solid, frame);
  const { low, high } = boundingBox(Float64Array.from(welded.vertices));
  const size = norm(minus(high, low));
  const { across, ...soup } = conforming(welded, solid.bodyOf, ON_SIDE * size);
  const sources = Int32Array.from(soup.sources);
  const [bodyOf, faceOf, touching] = [solid.bodyOf, solid.faceOf, solid.touching].map((labels) =>
    sources.map((source) => labels[source]),
  );
  const [vertices, triangles] = [Float64Array.from(soup.vertices), Int32Array.from(soup.triangles)];
  return { vertices, triangles, bodyOf, faceOf, touching, across, size };
}

export function measureSkin(skin: Skin): { volume: number; area: number } {
  let [volume, area] = [0, 0];
  for (let triangle = 0; triangle < skin.bodyOf.length; triangle++) {
    const normal = areaVector(skin, triangle);
    volume += dot(normal, vectorAt(skin.vertices, skin.triangles[3 * triangle])) / 3;
    area += norm(normal);
  }
  return { volume, area };
}
