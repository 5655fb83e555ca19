import { writeStep } from "../../core/formats/solids/step-writer.ts";
import type { Vector } from "../../core/geometry/primitives/vector.ts";
import { extrusion } from "../../core/geometry/shapes/polyhedra.ts";
import { solidFromMesh } from "../../core/geometry/solids/from-mesh.ts";
import { inspectSolid } from "../../core/geometry/solids/inspection.ts";

/** Triangles by their corners, as in an STL file. */
export type Soup = Vector[][];

export const block = (name: string, [x0, y0, z0]: number[], [x1, y1, z1]: number[]) =>
  extrusion(
    name,
    [
      [x0, z0],
      [x1, z0],
      [x1, z1],
      [x0, z1],
    ],
    y0,
    y1,
  );

const fan = (ring: Vector[]): Soup => ring.slice(2).map((corner, at) => [ring[0], ring[at + 1], corner]);

export function boxSoup(low = [0, 0, 0], high = [1, 1, 1]): Soup {
  const { vertices, faces } = block("", low, high);
  return faces.flatMap(({ ring }) => fan(ring.map((vertex) => vertices[vertex])));
}

export const quartered = (soup: Soup): Soup =>
  soup.flatMap(([a, b, c]) => {
    const [p, q, r] = [
      [a, b],
      [b, c],
      [c, a],
    ].map(([from, to]) => from.map((x, axis) => (x + to[axis]) / 2) as Vector);
    return [
      [a, p, r],
      [p, b, q],
      [r, q, c],
      [p, q, r],
    ];
  });

export const mappedSoup = (soup: Soup, map): Soup => soup.map((corners) => corners.map((corner) => map(...corner)));
export const flipped = (soup: Soup): Soup => soup.map(([a, b, c]) => [a, c, b]);

/** 768 triangles round the origin. */
export const ballSoup = (radius = 1): Soup =>
  mappedSoup(quartered(quartered(quartered(boxSoup([-1, -1, -1], [1, 1, 1])))), (...point) =>
    point.map((x) => (radius * x) / Math.hypot(...point)),
  );

/** A closed profile of radius and height, anticlockwise, turned round the z axis: one soup for each of its sides. */
export function revolved(profile: number[][], sides: number, phase = 0): Soup[] {
  const at = ([r, z]: number[], side: number): Vector => {
    const angle = phase + (2 * Math.PI * (side % sides)) / sides;
    return [r * Math.cos(angle), r * Math.sin(angle), z];
  };
  return profile.map((from, index) => {
    const to = profile[(index + 1) % profile.length];
    return Array.from({ length: sides }, (_, side) =>
      fan([at(from, side), at(from, side + 1), at(to, side + 1), at(to, side)]),
    ).flat();
  });
}

export const surfaceOf = (soup: Soup) => ({
  vertices: new Float64Array(soup.flat(2)),
  triangles: new Int32Array(3 * soup.length).map((_, corner) => corner),
});

export const stlText = (soup: Soup): string =>
  `solid part\n${soup.map((corners) => `facet normal 0 0 0\nouter loop\n${corners.map((corner) => `vertex ${corner.join(" ")}\n`).join("")}endloop\nendfacet\n`).join("")}endsolid part\n`;

export async function mended(soup: Soup, accuracy = 0.01) {
  const { solid, warnings } = await solidFromMesh(surfaceOf(soup), accuracy);
  return { ...inspectSolid(solid), solid, warnings };
}

/** A ball of radius 1 in place of a block's shell. */
export const ballStep = writeStep([block("ball", [0, 0, 0], [1, 1, 1])]).replace(
  /CLOSED_SHELL\(.*;/,
  [
    "CLOSED_SHELL('',(#9001));",
    "#9001=ADVANCED_FACE('',(#9002),#9003,.T.);#9002=FACE_BOUND('',#9004,.T.);#9003=SPHERICAL_SURFACE('',#9005,1.);",
    "#9004=VERTEX_LOOP('',#9006);#9005=AXIS2_PLACEMENT_3D('',#9007,$,$);#9006=VERTEX_POINT('',#9008);",
    "#9007=CARTESIAN_POINT('',(0.,0.,0.));#9008=CARTESIAN_POINT('',(0.,0.,-1.));",
  ].join("\n"),
);
