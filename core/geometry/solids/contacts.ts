import { type Box, boundingBox, forOverlappingPairs, padded } from "../primitives/box.ts";
import { cross, dot, minus, norm, scaled, type Vector } from "../primitives/vector.ts";
import { nextCorner } from "../surfaces/edges.ts";
import { TriangleTree } from "../surfaces/triangle-tree.ts";
import { clip, heightOver, middleOf, type Plane, type Polygon } from "./polygon.ts";
import { cornersOf, normalOf, type Skin } from "./skin.ts";

/** The cosine of the widest angle between the facets of two faces that lie on each other. */
const OPPOSED = -Math.cos(0.5);

/** How far apart faces may be that touch. */
export interface Gaps {
  flat: number;
  /** As in `Faceting`. Two curved faces may be apart by their sags as well. */
  sags: Map<number, number>;
}

/** A body's skin, cut along the borders of its contacts. */
export interface MarkedSkin extends Skin {
  touching: Int32Array;
}

/** A triangle of another body that lies on the one at hand. */
interface Cover {
  body: number;
  triangle: number;
  /** Through its sides and upright on the triangle at hand, facing in. */
  walls: Plane[];
}

const unit = (vector: Vector): Vector => scaled(vector, 1 / norm(vector));

/** The part of the triangle `corners` that lies under a triangle of `other`, if all of that is within `gap` of it. */
function wallsOver(corners: Polygon, up: Vector, other: Skin, triangle: number, gap: number): Plane[] | undefined {
  const normal = unit(normalOf(other, triangle));
  if (!(dot(normal, up) < OPPOSED)) return undefined;
  const far = cornersOf(other, triangle);
  const walls = far.map((point, at) => ({ point, normal: unit(cross(minus(far[(at + 1) % 3], point), up)) }));
  const under = walls.reduce((rest, wall) => clip(rest, wall), corners);
  const close = under.every((point) => Math.abs(heightOver({ point: far[0], normal }, point)) <= gap);
  return under.length > 2 && close ? walls : undefined;
}

/** A side of a cover that no other cover shares. */
interface Border {
  wall: Plane;
  end: Vector;
}

function bordersOf(covers: Cover[], skins: Skin[]): Border[] {
  const borders = new Map<string, Border>();
  for (const { body, triangle, walls } of covers) {
    walls.forEach((wall, at) => {
      const [from, to] = [3 * triangle + at, nextCorner(3 * triangle + at)].map((side) => skins[body].triangles[side]);
      if (borders.delete(`${body} ${to} ${from}`)) return;
      borders.set(`${body} ${from} ${to}`, { wall, end: walls[(at + 1) % 3].point });
    });
  }
  return [...borders.values()];
}

/** Whether the border itself, and not only its line, runs through the piece. */
function runsThrough(piece: Polygon, { wall, end }: Border, up: Vector, snap: number): boolean {
  const heights = piece.map((corner) => heightOver(wall, corner));
  if (Math.min(...heights) >= -snap || Math.max(...heights) <= snap) return false;
  const along = { point: wall.point, normal: cross(up, wall.normal) };
  const chord = clip(piece, wall, snap)
    .filter((corner) => heightOver(wall, corner) <= snap)
    .map((corner) => heightOver(along, corner));
  return Math.max(...chord) > snap && Math.min(...chord) < heightOver(along, end) - snap;
}

interface Piece {
  corners: Polygon;
  /** The body that covers it, or -1. */
  body: number;
}

/** Halves the piece along one border after another. Each half is handed only the borders and covers that reach it. */
function cutAlong(corners: Polygon, borders: Border[], covers: Cover[], up: Vector, snap: number): Piece[] {
  const crossing = borders.filter((border) => runsThrough(corners, border, up, snap));
  if (crossing.length === 0) {
    const middle = middleOf(corners);
    const cover = covers.find(({ walls }) => walls.every((wall) => heightOver(wall, middle) >= -snap / 100));
    return [{ corners, body: cover?.body ?? -1 }];
  }
  const [{ wall }] = crossing.splice(crossing.length >> 1, 1);
  return [wall, { ...wall, normal: scaled(wall.normal, -1) }].flatMap((side) => {
    const reaching = covers.filter(({ walls }) => walls.some(({ point }) => heightOver(side, point) > 0));
    return cutAlong(clip(corners, side, snap), crossing, reaching, up, snap);
  });
}

interface Neighbour {
  body: number;
  tree: TriangleTree;
}

function markSkin(skin: Skin, neighbours: Neighbour[], skins: Skin[], { flat, sags }: Gaps): MarkedSkin {
  const added: number[] = [];
  const [triangles, tags, touching]: number[][] = [[], [], []];
  const widestSag = [...sags.values()].reduce((a, b) => Math.max(a, b), 0);
  const snap = flat / 20;
  skin.tags.forEach((tag, triangle) => {
    const corners = cornersOf(skin, triangle);
    const up = unit(normalOf(skin, triangle));
    const sag = sags.get(tag);
    const reach: Box = padded(boundingBox(new Float64Array(corners.flat())), flat + (sag ? 2 * (sag + widestSag) : 0));
    const covers: Cover[] = [];
    for (const { body, tree } of neighbours) {
      tree.forTrianglesNear(reach, (other) => {
        const { normals } = tree;
        if (up[0] * normals[3 * other] + up[1] * normals[3 * other + 1] + up[2] * normals[3 * other + 2] >= 0) return;
        const farSag = sags.get(skins[body].tags[other]);
        const walls = wallsOver(corners, up, skins[body], other, flat + (sag && farSag ? 1.5 * (sag + farSag) : 0));
        if (walls) covers.push({ body, triangle: other, walls });
      });
    }
    const pieces = cutAlong(corners, bordersOf(covers, skins), covers, up, snap);
    const numbers = new Map(corners.map((corner, at) => [corner, skin.triangles[3 * triangle + at]]));
    const numberOf = (corner: Vector): number =>
      numbers.get(corner) ?? (skin.vertices.length + added.push(...corner)) / 3 - 1;
    const [{ body }] = pieces;
    for (const piece of pieces.every((piece) => piece.body === body) ? [{ corners, body }] : pieces) {
      const ring = piece.corners.map(numberOf);
      for (let at = 2; at < ring.length; at++) {
        triangles.push(ring[0], ring[at - 1], ring[at]);
        tags.push(tag);
        touching.push(piece.body);
      }
    }
  });
  const vertices = new Float64Array(skin.vertices.length + added.length);
  vertices.set(skin.vertices);
  vertices.set(added, skin.vertices.length);
  return {
    vertices,
    triangles: new Int32Array(triangles),
    tags: new Int32Array(tags),
    touching: new Int32Array(touching),
  };
}

/** Finds where the skins, one a body, lie on each other, and marks both sides. */
export function markContacts(skins: Skin[], gaps: Gaps): MarkedSkin[] {
  const margin = [...gaps.sags.values()].reduce((widest, sag) => Math.max(widest, gaps.flat + 2 * sag), gaps.flat);
  const trees: TriangleTree[] = [];
  const neighbours = skins.map((): Neighbour[] => []);
  const meet = (own: number, body: number): void => {
    trees[body] ??= new TriangleTree(skins[body]);
    neighbours[own].push({ body, tree: trees[body] });
  };
  const boxes = skins.map((skin) => padded(boundingBox(skin.vertices), margin));
  forOverlappingPairs(boxes, (first, second) => {
    meet(first, second);
    meet(second, first);
  });
  return skins.map((skin, body) =>
    neighbours[body].length > 0
      ? markSkin(skin, neighbours[body], skins, gaps)
      : { ...skin, touching: skin.tags.map(() => -1) },
  );
}
