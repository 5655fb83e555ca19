import { InputError } from "../../base/errors.ts";
import { type Box, forOverlappingPairs, padded } from "../primitives/box.ts";
import { formatNumber, plus, scaled } from "../primitives/vector.ts";
import { describeFace, type Face, type Model, normalAxisOf, patchOf } from "../splines/model.ts";
import { proportioned, sizeOf } from "../splines/planar.ts";
import { checkNoContact } from "./contact.ts";
import { type FaceShape, faceShapes } from "./faces.ts";
import { checkKnots, cornersMeet, describePair, type Match, matchFaces, onSameSide } from "./match.ts";
import { checkNoOverlap } from "./overlap.ts";
import { connectedParts } from "./parts.ts";
import type { Topology } from "./types.ts";

export interface FoundTopology {
  topology: Topology;
  warnings: string[];
}

/** Shares of the model's diagonal: faces this close are glued, and a glued gap this wide is worth a warning. */
const GLUED_GAP = 1e-4;
const NOTABLE_GAP = 1e-5;
/** A declared pair is one surface with a gap up to this share of its size, and up to this ratio of their lengths. */
const DECLARED_GAP = 0.2;
const DECLARED_STRETCH = 1.5;
/** Between faces with the same corners, a gap under this share of their width is a crack rather than a cavity. */
const PINNED_GAP = 0.05;

/** Beside a very thin layer, rounding may open a gap of this many times the usual reach. */
const THIN_REACH = 25;

const isCollapsed = ({ collapsed }: FaceShape): boolean => collapsed[0] || collapsed[1];

/** The match of each glued face. */
type Glued = Map<Face, Match>;

function glue(glued: Glued, a: FaceShape, b: FaceShape, match: Match): void {
  const taken = match.faces.find((face) => glued.has(face));
  if (taken !== undefined) {
    throw new InputError(
      `${describePair(a.face, b.face)} do not conform: ${describeFace(taken)} already meets another face. ` +
        "Remove any patch that is there twice, and let each face meet one whole face",
    );
  }
  if (onSameSide(a, b, match)) {
    throw new InputError(
      `${describePair(a.face, b.face)} do not conform: both patches lie on the same side, so the model is folded ` +
        "onto itself or holds a patch twice. Move or remove one of them",
    );
  }
  checkKnots(a, b, match);
  for (const face of match.faces) glued.set(face, match);
}

function matchDeclared(a: FaceShape, b: FaceShape): Match | undefined {
  if (isCollapsed(a) || isCollapsed(b)) return undefined;
  const match = matchFaces(a, b, DECLARED_GAP * Math.min(Math.max(...a.lengths), Math.max(...b.lengths)));
  if (!match || match.gap <= Math.min(a.reach, b.reach)) return match;
  // A narrow face that hangs on a wider one is close to it all over.
  const ratios = a.lengths.map((length, axis) => length / b.lengths[match.swapped ? 1 - axis : axis]);
  return ratios.every((ratio) => Math.max(ratio, 1 / ratio) < DECLARED_STRETCH) ? match : undefined;
}

function glueDeclared(glued: Glued, shapes: FaceShape[], pairs: [Face, Face][]): void {
  for (const pair of pairs) {
    const [a, b] = [shapes[Math.min(...pair)], shapes[Math.max(...pair)]];
    // Writers pair up the faces around an axis, though no heat crosses a face with no area.
    if (isCollapsed(a) && isCollapsed(b)) continue;
    const match = matchDeclared(a, b);
    if (!match) {
      throw new InputError(
        `${describePair(a.face, b.face)} do not conform: the file joins them, but they are far from matching point ` +
          "for point. Make whole faces meet, or remove that interface",
      );
    }
    glue(glued, a, b, match);
  }
}

/** Around the mean of the corners, which is the same in every orientation. */
function searchBox({ corners, reach }: FaceShape): Box {
  const middle = scaled(corners.reduce(plus), 1 / 4);
  return padded({ low: middle, high: middle }, reach);
}

/** Glues the faces that coincide, and returns the pairs that nearly do. */
function glueByGeometry(glued: Glued, free: FaceShape[], largestGap: number): Match[] {
  const [meeting, nearMisses]: { a: FaceShape; b: FaceShape; match: Match; pinned: boolean }[][] = [[], []];
  forOverlappingPairs(free.map(searchBox), (first, second) => {
    const [a, b] = [free[first], free[second]];
    const reach = Math.min(a.reach, b.reach);
    const tolerance = Math.min(reach, largestGap);
    // Two patches that share all four corners of a face are most likely meant to meet, whatever lies between.
    const pinned = patchOf(a.face) !== patchOf(b.face) && cornersMeet(a, b, tolerance);
    const match = matchFaces(a, b, pinned ? PINNED_GAP * Math.min(...a.lengths) : reach);
    if (!match) return;
    (match.gap <= tolerance ? meeting : nearMisses).push({ a, b, match, pinned });
  });
  for (const { a, b, match } of meeting.sort((first, second) => first.match.gap - second.match.gap)) {
    // Faces that each have a closer partner lie on either side of a thin layer.
    const bridged = match.faces.every((face) => (glued.get(face)?.gap ?? Infinity) < match.gap / 2);
    if (!bridged || onSameSide(a, b, match)) glue(glued, a, b, match);
  }
  const open = nearMisses.filter(
    ({ a, b, match }) => !glued.has(a.face) && !glued.has(b.face) && !onSameSide(a, b, match),
  );
  for (const { a, b, match, pinned } of open) if (pinned) checkKnots(a, b, match);
  return open.map(({ match }) => match);
}

/** One warning for all the matches, which names the widest. */
function gapWarnings(matches: Match[], diagonal: number, what: string): string[] {
  if (matches.length === 0) return [];
  const { faces, gap } = matches.reduce((a, b) => (b.gap > a.gap ? b : a));
  const width = `${formatNumber(gap, 2)} (${(gap / diagonal).toExponential(1)} of the model's diagonal)`;
  const others = matches.length > 1 ? `, the widest of ${matches.length} such gaps` : "";
  return [`${describePair(...faces)} ${what} a gap of ${width}${others}`];
}

const crackWarnings = (cracks: Match[]): string[] =>
  cracks.slice(0, 1).map(({ faces }) => {
    const others = cracks.length > 1 ? `, like ${cracks.length - 1} more such pair(s)` : "";
    return `${describePair(...faces)} coincide, but the file declares both as boundary, so they are a crack and are not joined${others}. To join them, declare an interface or take them off the boundary lists`;
  });

/** Sorts every face into glued, collapsed, boundary or lid. Throws where neighbours do not conform. */
export function findTopology(model: Model): FoundTopology {
  const { patches, planar, declaredInterfaces = [], declaredBoundary } = proportioned(model);
  const diagonal = sizeOf(model);
  const shapes = patches.flatMap(faceShapes);
  const glued: Glued = new Map();
  const isLid = ({ face }: FaceShape): boolean => planar === true && normalAxisOf(face) === 2;
  const isOpen = (shape: FaceShape): boolean => !isLid(shape) && !isCollapsed(shape);
  const free = (): FaceShape[] => shapes.filter((shape) => isOpen(shape) && !glued.has(shape.face));
  glueDeclared(glued, shapes, declaredInterfaces);
  const declared = new Set(glued.values());
  const widened = free().map((shape) => ({
    ...shape,
    reach: Math.max(shape.reach, Math.min(THIN_REACH * shape.reach, NOTABLE_GAP * diagonal)),
  }));
  const nearMisses = glueByGeometry(glued, widened, GLUED_GAP * diagonal);
  const all = [...new Set(glued.values())].sort((a, b) => a.faces[0] - b.faces[0]);
  const slack = all.reduce((most, { gap }) => Math.max(most, gap), 0);
  checkNoContact(free(), GLUED_GAP * diagonal, Math.min(slack, NOTABLE_GAP * diagonal));
  // Faces that nearly meet have a warning of their own.
  const parts = connectedParts(patches.length, { interfaces: [...all, ...nearMisses] });
  const overlaps = checkNoOverlap(patches, free(), parts, diagonal);

  const outer = new Set(declaredBoundary);
  const isCrack = (match: Match): boolean => !declared.has(match) && match.faces.every((face) => outer.has(face));
  const [matches, cracks] = [all.filter((match) => !isCrack(match)), all.filter(isCrack)];
  for (const face of cracks.flatMap(({ faces }) => faces)) glued.delete(face);
  const gapped = matches.filter(({ gap }) => gap > NOTABLE_GAP * diagonal);
  return {
    topology: {
      interfaces: matches.map(({ faces, swapped, reversed }) => ({ faces, swapped, reversed })),
      collapsed: shapes
        .filter((shape) => !isLid(shape) && isCollapsed(shape))
        .map(({ face, collapsed }) => ({ face, along: collapsed })),
      boundary: free().map(({ face }) => face),
      ...(planar && { lids: shapes.filter(isLid).map(({ face }) => face) }),
    },
    warnings: [
      ...gapWarnings(gapped, diagonal, "are glued across"),
      ...gapWarnings(nearMisses, diagonal, "nearly meet, but stay boundary faces because of"),
      ...crackWarnings(cracks),
      ...overlaps,
    ],
  };
}
