import { InputError } from "../../base/errors.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import { cross, dot, formatVector, minus, norm, plus, scaled, vectorAt } from "../../geometry/primitives/vector.ts";
import type { Space } from "../../spaces/space.ts";
import type { FaceDirection } from "../../spaces/vector-system.ts";
import { AXES } from "./problem.ts";

/** A point that cannot move along a unit vector. */
interface Restraint {
  point: Vector;
  along: Vector;
}

/** A restraint that resists a motion less than this, as a mean square, is rounding in the model's file. */
const SLACK = 1e-8;
const UNITS: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function restraintsByPart(space: Space, held: FaceDirection[]): Restraint[][] {
  const parts = Array.from({ length: space.parts }, (): Restraint[] => []);
  const faces = [...new Set(held.map(({ face }) => face))];
  for (const { face, part, points, normals } of space.sampleFaces(faces)) {
    for (const { direction } of held.filter((hold) => hold.face === face)) {
      for (let at = 0; at < points.length / 3; at++) {
        const along = direction === "normal" ? vectorAt(normals, at) : UNITS[direction];
        if (norm(along) > 0.5) parts[part].push({ point: vectorAt(points, at), along });
      }
    }
  }
  return parts;
}

/** A basis of the null space of a semidefinite matrix, among the given unknowns, by Gram-Schmidt in its product. */
function nullVectors(matrix: number[][], unknowns: number[]): number[][] {
  const product = (a: number[], b: number[]): number =>
    matrix.reduce((sum, row, i) => sum + a[i] * row.reduce((inner, entry, j) => inner + entry * b[j], 0), 0);
  const [resisted, free]: number[][][] = [[], []];
  for (const unknown of unknowns) {
    let motion = matrix.map((_, index): number => (index === unknown ? 1 : 0));
    for (const other of resisted) {
      const share = product(motion, other) / product(other, other);
      motion = motion.map((value, index) => value - share * other[index]);
    }
    (product(motion, motion) > SLACK * Math.hypot(...motion) ** 2 ? resisted : free).push(motion);
  }
  return free;
}

const tidy = (vector: Vector, size: number): Vector =>
  vector.map((value) => (Math.abs(value) < 1e-4 * size ? 0 : Number(value.toPrecision(4)))) as Vector;

function nameOf(direction: Vector): string {
  const unit = tidy(scaled(direction, 1 / norm(direction)), 1);
  const axes = AXES.filter((_, axis) => unit[axis] !== 0);
  return axes.length === 1 ? axes[0] : formatVector(unit);
}

function motionsLeft(restraints: Restraint[], planar: boolean): string[] {
  const share = 1 / Math.max(1, restraints.length);
  const centre = restraints.reduce((sum, { point }) => plus(sum, scaled(point, share)), [0, 0, 0] as Vector);
  const reach = (point: Vector): Vector => {
    const [x, y, z] = minus(point, centre);
    return [x, y, planar ? 0 : z];
  };
  const size = Math.sqrt(restraints.reduce((sum, { point }) => sum + share * norm(reach(point)) ** 2, 0)) || 1;
  const gram = Array.from({ length: 6 }, () => Array<number>(6).fill(0));
  for (const { point, along } of restraints) {
    const row = [...along, ...cross(scaled(reach(point), 1 / size), along)];
    for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) gram[i][j] += share * row[i] * row[j];
  }
  return nullVectors(gram, planar ? [0, 1, 5] : [0, 1, 2, 3, 4, 5]).map((motion) => {
    const [slide, turn] = [motion.slice(0, 3), motion.slice(3)] as Vector[];
    if (norm(turn) === 0) return `slide along ${nameOf(slide)}`;
    if (restraints.length === 0) return `turn about ${nameOf(turn)}`;
    const [x, y, z] = plus(centre, scaled(cross(turn, slide), size / dot(turn, turn)));
    return `turn about ${nameOf(turn)} through ${formatVector(tidy([x, y, planar ? 0 : z], size))}`;
  });
}

/** For each connected part, the independent rigid motions that its supports allow, in words. */
export const freeMotions = (space: Space, held: FaceDirection[]): string[][] =>
  restraintsByPart(space, held).map((restraints) => motionsLeft(restraints, space.planar));

export function refuseFreeMotion(space: Space, held: FaceDirection[]): void {
  const motions = freeMotions(space, held);
  const part = motions.findIndex(({ length }) => length > 0);
  if (part < 0) return;
  const subject = space.parts === 1 ? "the body" : `part ${part + 1} of the ${space.parts} that do not hang together`;
  const list = new Intl.ListFormat("en-GB").format(motions[part]);
  throw new InputError(`${subject} is free to move: it can ${list}; hold it with a displacement or symmetry`);
}
