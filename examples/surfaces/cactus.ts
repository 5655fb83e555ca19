// A family of cacti, as a modeller would make it: one rounded mesh of quads, and a morph of it for each member.

import { seededRandom } from "../../core/base/random.ts";
import { mapTriple } from "../../core/base/triple.ts";
import { boundaryFaces, boundaryNodes } from "../../core/formats/templates/faces.ts";
import { plus, scaled, type Vector, vectorAt } from "../../core/geometry/primitives/vector.ts";
import type { Anchors, Template } from "../../core/geometry/surfaces/types.ts";

/** Seen from the front, with z up. Each # is a block. */
const PLAN = ["..#..", "#.#..", "###.#", "..###", "..#.."];
const CUBE_CORNERS = ["000", "100", "110", "010", "001", "101", "111", "011"].map((digits) => [...digits].map(Number));
/** Rounds of smoothing, for each quad on a face of a block. More make the limbs rounder and thinner. */
const ROUNDING = 0.16;

export interface QuadMesh {
  points: Vector[];
  quads: number[][];
}

/** Numbers points as they come, and gives equal points one number. */
function numbering(points: Vector[]): (point: Vector) => number {
  const numbers = new Map<string, number>();
  return (point) => {
    const number = numbers.get(point.join()) ?? points.push(point) - 1;
    numbers.set(point.join(), number);
    return number;
  };
}

/** Unit cubes, each with its lowest corner at one of `cells`. */
export function cubeTemplate(cells: Vector[]): Template {
  const nodes: Vector[] = [];
  const numberOf = numbering(nodes);
  const blocks = cells.flatMap((cell) => CUBE_CORNERS.map((corner) => numberOf(plus(cell, corner as Vector))));
  return { nodes: new Float64Array(nodes.flat()), blocks: new Int32Array(blocks) };
}

export const cactusTemplate = (): Template =>
  cubeTemplate(
    PLAN.toReversed().flatMap((row, z) => [...row].flatMap((mark, x): Vector[] => (mark === "#" ? [[x, 0, z]] : []))),
  );

/** The skin of a template of unit cubes, with `cuts` quads along each edge. Its first points are the template's nodes. */
export function cubeSkin(template: Template, cuts: number): QuadMesh {
  const { nodes } = template;
  const points: Vector[] = [];
  const numberOf = numbering(points);
  for (let node = 0; node < nodes.length / 3; node++) numberOf(scaled(vectorAt(nodes, node), cuts));
  const quads = boundaryFaces(template).flatMap((face) => {
    const [a, b, , d] = face.nodes.map((node) => vectorAt(nodes, node));
    const at = (i: number, j: number): number =>
      numberOf(mapTriple(a, (x, c) => cuts * x + i * (b[c] - x) + j * (d[c] - x)));
    return Array.from({ length: cuts * cuts }, (_, quad) => {
      const [i, j] = [quad % cuts, Math.floor(quad / cuts)];
      return [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
    });
  });
  return { points: points.map((point) => scaled(point, 1 / cuts)), quads };
}

/** Moves each point to the mean of the quads round it. */
function smoothed({ points, quads }: QuadMesh): QuadMesh {
  const around = points.map((): Vector[] => []);
  for (const quad of quads) for (const point of quad) around[point].push(...quad.map((corner) => points[corner]));
  return { points: around.map((near) => scaled(near.reduce(plus), 1 / near.length)), quads };
}

/** Proportions, a taper, a twist and a lean. The cactus is about half a unit tall. */
function morph(member: number): (point: Vector) => Vector {
  const random = seededRandom(member);
  const [width, depth, height] = [random(0.06, 0.09), random(0.07, 0.11), random(0.09, 0.14)];
  const [taper, twist, lean] = [random(-0.06, 0.08), random(-0.25, 0.25), random(-0.004, 0.004)];
  return ([x, y, z]) => {
    const [across, deep] = [(x - 2.5) * width * (1 + taper * z), (y - 0.5) * depth * (1 + taper * z)];
    const [cos, sin] = [Math.cos(twist * (z - 2)), Math.sin(twist * (z - 2))];
    return [cos * across - sin * deep + lean * z * z, sin * across + cos * deep, height * z];
  };
}

/** A member, from 0, with its anchors. Members with equal `cuts` have identical face lists. */
export function cactus(member: number, cuts = 6): QuadMesh & { anchors: Anchors } {
  const template = cactusTemplate();
  let mesh = cubeSkin(template, cuts);
  for (let round = 0; round < ROUNDING * cuts * cuts; round++) mesh = smoothed(mesh);
  const points = mesh.points.map(morph(member));
  const nodes = [...boundaryNodes(template)].sort((a, b) => a - b);
  return { points, quads: mesh.quads, anchors: new Map(nodes.map((node) => [node, points[node]])) };
}

export const objText = ({ points, quads }: QuadMesh): string =>
  [
    ...points.map((point) => `v ${point.join(" ")}\n`),
    ...quads.map((quad) => `f ${quad.map((point) => point + 1).join(" ")}\n`),
  ].join("");

export function meditText({ nodes, blocks }: Template): string {
  const section = (name: string, values: ArrayLike<number>, width: number): string[] => [
    name,
    String(values.length / width),
    ...Array.from(
      { length: values.length / width },
      (_, row) =>
        `${Array.from(values)
          .slice(width * row, width * row + width)
          .join(" ")} 0`,
    ),
  ];
  const numbers = blocks.map((node) => node + 1);
  return [
    "MeshVersionFormatted 2",
    "Dimension 3",
    ...section("Vertices", nodes, 3),
    ...section("Hexahedra", numbers, 8),
    "End\n",
  ].join("\n");
}
