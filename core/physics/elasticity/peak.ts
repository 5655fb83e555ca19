import type { Vector } from "../../geometry/primitives/vector.ts";
import { dot, formatVector, norm } from "../../geometry/primitives/vector.ts";
import type { Peak, Site } from "../../spaces/space.ts";
import type { FaceDirection } from "../../spaces/vector-system.ts";
import { alike } from "./material.ts";
import type { ElasticProblem } from "./problem.ts";

export interface StressPeak {
  place: Vector;
  /** What makes the exact stress there infinite: nothing where it is smooth, and absent where the space cannot tell. */
  causes?: string[];
}

/** Cosines within this of 0 or 1 stand for a right angle or none. */
const NEARLY = 0.05;

/** By Williams' wedge solutions (1952): a gripped face beside a free one, or a sliding one at over a right angle. */
function supportEnds({ faces }: Site, held: FaceDirection[]): boolean {
  const kinds = faces.map(({ face, normal }) => {
    const directions = held.filter((hold) => hold.face === face).map(({ direction }) => direction);
    const grips = directions.some((direction) => direction !== "normal" && Math.abs(normal[direction]) < 1 - NEARLY);
    return { normal, grips, free: directions.length === 0 };
  });
  return kinds.some(
    (support) =>
      !support.free &&
      kinds.some(({ free, normal }) => free && (support.grips || dot(normal, support.normal) > NEARLY)),
  );
}

export function classifyPeak({ place, site }: Peak, problem: ElasticProblem, held: FaceDirection[]): StressPeak {
  if (!site) return { place };
  const causes = [
    ...(site.reentrant ? ["a sharp inner corner"] : []),
    ...(supportEnds(site, held) ? ["the edge of a support"] : []),
    ...(site.faces.length > 0 && !alike(problem, site.bodies) ? ["the edge of a joint between materials"] : []),
  ];
  return { place, causes };
}

export function peakWarning({ place, causes = [] }: StressPeak): string {
  const rounded = place.map((value) => (Math.abs(value) < 1e-6 * norm(place) ? 0 : Number(value.toPrecision(4))));
  const where = causes.length > 0 ? `on ${causes[0]}` : "as it does at a sharp corner or a clamped edge";
  return (
    `maxVonMises depends on the mesh: the stress at ${formatVector(rounded as Vector)} grows with refinement, ` +
    `${where}; judge by a probe a little way off, or round the corner`
  );
}
