import type { Vector } from "../primitives/vector.ts";

/** A solid with flat faces, each a ring of vertices that turns anticlockwise seen from outside. */
export interface Polyhedron {
  name: string;
  vertices: Vector[];
  faces: { ring: number[]; colour?: string }[];
}

/** A profile of x and z, anticlockwise, drawn out along y. Its sides come first, in order, and then its two ends. */
export function extrusion(name: string, profile: [x: number, z: number][], front: number, back: number): Polyhedron {
  const count = profile.length;
  const sides = profile.map((_, at) => [at, at + count, ((at + 1) % count) + count, (at + 1) % count]);
  const ends = [[...profile.keys()], profile.map((_, at) => 2 * count - 1 - at)];
  return {
    name,
    vertices: [front, back].flatMap((y) => profile.map(([x, z]): Vector => [x, y, z])),
    faces: [...sides, ...ends].map((ring) => ({ ring })),
  };
}

export interface ExtrudedSinkOptions {
  /** Two or more. */
  fins: number;
  /** Of the fins above the base, in millimetres. */
  height: number;
}

const SIDE = 40;
const BASE = 4;
const FIN_ROOT = 1.6;
const FIN_TIP = 1;

/** In millimetres: a square base on z = 0 round the z axis, with tapered fins. Its underside is face 1, and red. */
export function extrudedSink({ fins, height }: ExtrudedSinkOptions): Polyhedron {
  const taper = (FIN_ROOT - FIN_TIP) / 2;
  const comb = Array.from({ length: fins }, (_, fin): [number, number][] => {
    const right = SIDE / 2 - (fin * (SIDE - FIN_ROOT)) / (fins - 1);
    const left = fin === fins - 1 ? -SIDE / 2 : right - FIN_ROOT;
    return [
      [right, BASE],
      [right - taper, BASE + height],
      [left + taper, BASE + height],
      [left, BASE],
    ];
  });
  const sink = extrusion("sink", [[-SIDE / 2, 0], [SIDE / 2, 0], ...comb.flat()], -SIDE / 2, SIDE / 2);
  sink.faces[0].colour = "#ff0000";
  return sink;
}

const FORK = { stem: 40, yoke: 10, tine: 4, gap: 8, depth: 6 };

/** In millimetres: a stem that stands on z = 0, and two tines of this length. */
export function tuningFork(tines: number): Polyhedron {
  const { stem, yoke, tine, gap, depth } = FORK;
  const [inner, outer, top] = [gap / 2, gap / 2 + tine, stem + yoke + tines];
  const half: [number, number][] = [
    [tine / 2, 0],
    [tine / 2, stem],
    [outer, stem],
    [outer, top],
    [inner, top],
    [inner, stem + yoke],
  ];
  const mirrored = half.map(([x, z]): [number, number] => [-x, z]).reverse();
  return extrusion("fork", [...half, ...mirrored], -depth / 2, depth / 2);
}
