import type { Vector } from "../../geometry/primitives/vector.ts";
import { dot, formatVector, norm } from "../../geometry/primitives/vector.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { Site } from "../../spaces/space.ts";
import type { FaceDirection, Traction } from "../../spaces/vector-system.ts";
import { alike } from "./material.ts";
import type { ElasticProblem } from "./problem.ts";

export interface StressPeak {
  place: Vector;
  /** What makes the exact stress there infinite: nothing where it is smooth, and absent where the space cannot tell. */
  causes?: string[];
}

/** Cosines within this of 0 or 1 stand for a right angle or none. */
const NEARLY = 0.05;

interface Side {
  face: Face;
  normal: Vector;
  /** Whether a support keeps it from sliding. */
  grips: boolean;
  free: boolean;
}

const sidesOf = ({ faces }: Site, held: FaceDirection[]): Side[] =>
  faces.map(({ face, normal }) => {
    const directions = held.filter((hold) => hold.face === face).map(({ direction }) => direction);
    const grips = directions.some((direction) => direction !== "normal" && Math.abs(normal[direction]) < 1 - NEARLY);
    return { face, normal, grips, free: directions.length === 0 };
  });

/** By Williams' wedge solutions (1952): a gripped face beside a free one, or a sliding one at over a right angle. */
const supportEnds = (sides: Side[]): boolean =>
  sides.some(
    (support) =>
      !support.free &&
      sides.some(({ free, normal }) => free && (support.grips || dot(normal, support.normal) > NEARLY)),
  );

/** No one stress tensor gives an even load on one face and none on the next, unless the load runs along the next. */
function loadEnds(sides: Side[], tractions: Traction[]): boolean {
  const bare = sides.filter(({ face, free }) => free && tractions.every((traction) => traction.face !== face));
  return sides.some((loaded) =>
    tractions.some(
      ({ face, direction, field }) =>
        loaded.free &&
        face === loaded.face &&
        field.constant !== undefined &&
        bare.some(({ normal }) => {
          const facing = dot(normal, loaded.normal);
          return facing > 1 - NEARLY || Math.abs(direction === "normal" ? facing : normal[direction]) > NEARLY;
        }),
    ),
  );
}

/** Why the exact stress at a site is infinite. Given the tractions, also why it has no one value. */
export function causesAt(
  site: Site,
  problem: ElasticProblem,
  held: FaceDirection[],
  tractions: Traction[] = [],
): string[] {
  const sides = sidesOf(site, held);
  const joint = sides.some(({ free, grips }) => free || grips) && !alike(problem, site.bodies);
  return [
    ...(site.reentrant ? ["a sharp inner corner"] : []),
    ...(supportEnds(sides) ? ["the edge of a support"] : []),
    ...(joint ? ["the edge of a joint between materials"] : []),
    ...(loadEnds(sides, tractions) ? ["the edge of a load"] : []),
  ];
}

export const probeWarning = (name: string, [cause]: string[]): string =>
  `the stress at probe "${name}" depends on the mesh, since it lies on ${cause}; its displacement holds. ` +
  "For a stress, move it a little way off";

export function peakWarning({ place, causes = [] }: StressPeak): string {
  const rounded = place.map((value) => (Math.abs(value) < 1e-6 * norm(place) ? 0 : Number(value.toPrecision(4))));
  const where = causes.length > 0 ? `on ${causes[0]}` : "as it does at a sharp corner or a clamped edge";
  return (
    `maxVonMises depends on the mesh: the stress at ${formatVector(rounded as Vector)} grows with refinement, ` +
    `${where}; judge by a probe a little way off, or round the corner`
  );
}
