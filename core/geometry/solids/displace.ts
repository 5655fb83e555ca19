import { InputError } from "../../base/errors.ts";
import {
  cross,
  distanceAt,
  dot,
  formatVector,
  minus,
  norm,
  plus,
  scaled,
  type Vector,
  vectorAt,
} from "../primitives/vector.ts";
import { nextCorner } from "../surfaces/edges.ts";
import { TripleIndex } from "../surfaces/triple-index.ts";
import { dropUnusedVertices } from "../surfaces/weld.ts";
import { checkFolds, type Move } from "./folds.ts";
import { sew } from "./sew.ts";
import {
  areaAt,
  areaOf,
  cornerAt,
  cornersOf,
  enclosedVolume,
  joinSkins,
  keepTriangles,
  normalOf,
  type Skin,
  sizeOf,
  triangleOf,
} from "./skin.ts";
import type { Solid } from "./solid.ts";

const MOST_TRIANGLES = 1_000_000;
const MOST_ROUNDS = 60;
const THRIFTY_ROUNDS = 12;
/** The map is sampled this often along the diagonal, so that a bump in the middle of a large face is seen. */
const SAMPLES = 24;
/** Steps of a sequence that fills a square evenly. */
const SPREAD = [0.7548776662, 0.569840291];

const between = (a: Vector, b: Vector, share: number): Vector => plus(a, scaled(minus(b, a), share));

const lengthOf = ({ vertices, triangles }: Skin, side: number): number =>
  distanceAt(vertices, triangles[side], vertices, triangles[nextCorner(side)]);

const longestSide = (skin: Skin, triangle: number): number =>
  [3 * triangle, 3 * triangle + 1, 3 * triangle + 2].reduce((a, b) => (lengthOf(skin, b) > lengthOf(skin, a) ? b : a));

function checked(move: Move): Move {
  return (points) => {
    const moved = move(points.slice());
    const broken = moved.findIndex((x) => !Number.isFinite(x));
    if (broken < 0) return moved;
    throw new InputError(
      `the displacement is not a finite number at ${formatVector(vectorAt(points, Math.floor(broken / 3)))}`,
    );
  };
}

/** The shares of its second and third corners at which a triangle is sampled, with the side that each sample judges. */
function* samplesOf(skin: Skin, triangle: number, spacing: number): Iterable<[side: number, s: number, t: number]> {
  for (let side = 0; side < 3; side++) {
    const parts = 2 * Math.ceil(lengthOf(skin, 3 * triangle + side) / (2 * spacing));
    for (let part = 1; part < parts; part++) {
      const u = part / parts;
      yield side === 0 ? [0, u, 0] : side === 1 ? [1, 1 - u, u] : [2, 0, u];
    }
  }
  const longest = longestSide(skin, triangle) % 3;
  for (let sample = Math.floor(areaAt(skin, triangle) / spacing ** 2); sample > 0; sample--) {
    const [s, t] = SPREAD.map((step) => (sample * step) % 1);
    yield s + t < 1 ? [3 + longest, s, t] : [3 + longest, 1 - s, 1 - t];
  }
}

/** For each side, how far the true image strays from the straight one, and the volume that this loses. */
function measureStraying(skin: Skin, image: Skin, move: Move): { strays: Float64Array; lostVolume: number } {
  const spacing = sizeOf(skin) / SAMPLES;
  const [points, sides, middles]: number[][] = [[], [], []];
  for (let triangle = 0; triangle < skin.tags.length; triangle++) {
    const [a, b, c] = cornersOf(skin, triangle);
    for (const [side, s, t] of samplesOf(skin, triangle, spacing)) {
      if (side < 3 && Math.max(s, t) === 0.5) middles.push(sides.length);
      sides.push(6 * triangle + side);
      points.push(...plus(between(a, b, s), scaled(minus(c, a), t)));
    }
  }
  const moved = move(new Float64Array(points));
  const strays = new Float64Array(skin.triangles.length);
  let [lostVolume, middle] = [0, 0];
  sides.forEach((code, sample) => {
    const triangle = Math.floor(code / 6);
    const side = 3 * triangle + (code % 3);
    const offset = minus(vectorAt(moved, sample), cornerAt(image, side));
    const [chord, normal] = [
      minus(cornerAt(image, nextCorner(side)), cornerAt(image, side)),
      normalOf(image, triangle),
    ];
    // Sliding along a side, or within a triangle, changes no shape.
    const stray =
      code % 6 < 3 ? norm(cross(offset, chord)) / norm(chord) : Math.abs(dot(offset, normal)) / norm(normal) / 2;
    if (stray > strays[side]) strays[side] = stray;
    if (middles[middle] !== sample) return;
    lostVolume += dot(offset, normal) / 6;
    middle++;
  });
  return { strays, lostVolume };
}

/** Halves the given sides in both of their triangles, the longest first. */
function bisect(skin: Skin, sides: number[]): Skin {
  const edges = new TripleIndex(sides.length);
  const known = skin.vertices.length / 3;
  const vertices = new Float64Array(3 * (known + sides.length));
  vertices.set(skin.vertices);
  for (const side of sides) {
    const ends = [skin.triangles[side], skin.triangles[nextCorner(side)]].sort((a, b) => a - b);
    const middle = between(vectorAt(vertices, ends[0]), vectorAt(vertices, ends[1]), 0.5);
    vertices.set(middle, 3 * (known + edges.add(ends[0], ends[1], 0)));
  }
  const [triangles, tags]: number[][] = [[], []];
  const split = (corners: number[], tag: number): void => {
    let best: { at: number; edge: number; length: number } | undefined;
    corners.forEach((from, at) => {
      const to = corners[(at + 1) % 3];
      const [edge, length] = [
        edges.find(Math.min(from, to), Math.max(from, to), 0),
        distanceAt(vertices, from, vertices, to),
      ];
      if (edge >= 0 && length > (best?.length ?? -1)) best = { at, edge, length };
    });
    if (!best) {
      triangles.push(...corners);
      tags.push(tag);
      return;
    }
    const { at, edge } = best;
    split([corners[at], known + edge, corners[(at + 2) % 3]], tag);
    split([known + edge, corners[(at + 1) % 3], corners[(at + 2) % 3]], tag);
  };
  for (const [triangle, tag] of skin.tags.entries())
    split([...skin.triangles.subarray(3 * triangle, 3 * triangle + 3)], tag);
  return {
    vertices: vertices.slice(0, 3 * (known + edges.size)),
    triangles: new Int32Array(triangles),
    tags: new Int32Array(tags),
  };
}

/** A vertex that hangs on a neighbour's side would leave it when moved, so each body is made to share whole sides. */
function conforming(solid: Solid, whole: Skin): Skin {
  return joinSkins(
    solid.bodies.map((_, body) => {
      const own = keepTriangles(whole, (triangle) => solid.bodyOf[triangle] === body);
      return sew({ ...dropUnusedVertices(own), tags: own.tags });
    }),
  );
}

/**
 * The solid with every point moved. Where the map bends triangles, they are divided until shape and volume are right to
 * a small share of `accuracy`. Each piece keeps its body, face and contact.
 */
export function displaceSolid(solid: Solid, givenMove: Move, accuracy = 0.01): Solid {
  const move = checked(givenMove);
  const whole = {
    vertices: solid.vertices,
    triangles: solid.triangles,
    tags: solid.bodyOf.map((_, triangle) => triangle),
  };
  checkFolds(whole, move);
  let skin: Skin = whole;
  let fineness = accuracy;
  for (let round = 0; ; round++) {
    const image = { ...skin, vertices: move(skin.vertices) };
    const { strays, lostVolume } = measureStraying(skin, image, move);
    const [size, volume] = [sizeOf(image), Math.abs(enclosedVolume(image))];
    const worst = strays.reduce((a, b) => Math.max(a, b));
    const reach = Math.min(0.03 * size, (2 * volume) / areaOf(image) || size);
    if (skin === whole && worst > 1e-11 * size) {
      skin = conforming(solid, whole);
      continue;
    }
    if (worst <= fineness * reach && Math.abs(lostVolume) > 0.1 * accuracy * volume) fineness = worst / reach / 2;
    const sides = skin.triangles.map((_, side) => side).filter((side) => strays[side] > fineness * reach);
    if (sides.length === 0) {
      if (skin.tags.length > whole.tags.length) checkFolds(skin, move);
      const { vertices, triangles, tags } = image;
      const [bodyOf, faceOf, touching] = [solid.bodyOf, solid.faceOf, solid.touching].map((marks) =>
        tags.map((tag) => marks[tag]),
      );
      const tolerance = (solid.tolerance * size) / sizeOf(whole) + 2 * worst;
      return { ...solid, vertices, triangles, bodyOf, faceOf, touching, tolerance };
    }
    if (round > MOST_ROUNDS || skin.tags.length + sides.length > Math.max(MOST_TRIANGLES, 2 * whole.tags.length)) {
      const place = formatVector(cornerAt(skin, strays.indexOf(worst)));
      throw new InputError(
        `the displacement jumps or ripples too finely near ${place} for triangles to follow it. Make it smoother`,
      );
    }
    // Halving short sides alone can go on for ever beside a long one that only just passes.
    const longest = round < THRIFTY_ROUNDS ? [] : Array.from(sides, (side) => longestSide(image, triangleOf(side)));
    skin = bisect(skin, [...sides, ...longest]);
  }
}
