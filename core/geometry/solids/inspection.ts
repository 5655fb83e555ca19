import { type Box, boundingBox } from "../primitives/box.ts";
import { dot, minus, norm, plus, scaled, type Vector } from "../primitives/vector.ts";
import { middleOf } from "./polygon.ts";
import { cornerAt, cornersOf, normalOf } from "./skin.ts";
import { COVERED, type Solid, type SolidFace } from "./solid.ts";

export interface FaceFacts extends SolidFace {
  body: number;
  /** Of the part that no other body covers, as are the centre and the normal. */
  area: number;
  centre: Vector;
  /** Outward. A curved face has none. */
  normal?: Vector;
}

export interface SolidFacts {
  bounds: Box;
  volume: number;
  /** Without the contacts. */
  area: number;
  triangles: number;
  bodies: { name?: string; volume: number }[];
  contacts: { bodies: [number, number]; area: number }[];
  /** A face that other bodies cover wholly is left out. */
  faces: FaceFacts[];
}

const FLAT = 1 - 1e-9;

/** Rounding noise beside `scale` reads as 0. */
const cleaned = (vector: Vector, scale: number): Vector =>
  vector.map((x) => (Math.abs(x) < 1e-9 * scale ? 0 : x)) as Vector;

export function inspectSolid(solid: Solid): SolidFacts {
  const bounds = boundingBox(solid.vertices);
  const bodies = solid.bodies.map((body) => ({ ...body, volume: 0 }));
  const contacts = new Map<number, SolidFacts["contacts"][number]>();
  const sums = solid.faces.map(() => ({ body: 0, area: 0, moment: [0, 0, 0] as Vector, normal: [0, 0, 0] as Vector }));
  solid.bodyOf.forEach((body, triangle) => {
    const normal = scaled(normalOf(solid, triangle), 0.5);
    const [area, other] = [norm(normal), solid.touching[triangle]];
    bodies[body].volume += dot(normal, minus(cornerAt(solid, 3 * triangle), bounds.low)) / 3;
    if (other > body) {
      const key = body * bodies.length + other;
      contacts.set(key, { bodies: [body, other], area: area + (contacts.get(key)?.area ?? 0) });
    }
    if (solid.faceOf[triangle] === COVERED) return;
    const sum = sums[solid.faceOf[triangle]];
    if (sum.area === 0) sum.body = body;
    sum.area += area;
    sum.moment = plus(sum.moment, scaled(middleOf(cornersOf(solid, triangle)), area));
    sum.normal = plus(sum.normal, normal);
  });
  const size = norm(minus(bounds.high, bounds.low));
  const faces = sums.flatMap(({ body, area, moment, normal }, face): FaceFacts[] => {
    if (area === 0) return [];
    const flat = norm(normal) > FLAT * area ? { normal: cleaned(scaled(normal, 1 / norm(normal)), 1e3) } : {};
    return [{ ...solid.faces[face], body, area, centre: cleaned(scaled(moment, 1 / area), size), ...flat }];
  });
  return {
    bounds: { low: cleaned(bounds.low, size), high: cleaned(bounds.high, size) },
    volume: bodies.reduce((sum, body) => sum + body.volume, 0),
    area: faces.reduce((sum, face) => sum + face.area, 0),
    triangles: solid.bodyOf.length,
    bodies,
    contacts: [...contacts].sort(([a], [b]) => a - b).map(([, contact]) => contact),
    faces,
  };
}
