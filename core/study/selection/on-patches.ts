import { InputError } from "../../base/errors.ts";
import { cutFaces } from "../../geometry/regions/cut-faces.ts";
import type { FacePiece } from "../../geometry/regions/face-piece.ts";
import { describeFace, type Face, type Model } from "../../geometry/splines/model.ts";
import { proportioned } from "../../geometry/splines/planar.ts";
import { type Location, locate } from "../../geometry/volumes/locate.ts";
import type { Probe } from "../../spaces/space.ts";
import { describePath } from "../schema/faults.ts";
import type { Setup } from "../schema/schema.ts";
import { checkCoordinates, emptyRegion, type Selection, selectionOf } from "./selection.ts";
import { projectionOf, type Subject } from "./subject.ts";
import { type Placed, parseTest, selectorsIn } from "./tests.ts";
import { boxOf, driftOf } from "./where.ts";
import { wholeFaces } from "./whole-faces.ts";

/** A probe on a face, typed with a few digits, may miss the body by this share of its size. */
const NEAR_ENOUGH = 1e-4;

const locations = new WeakMap<Model, Map<string, Location>>();

export function probeOn(model: Model, name: string, point: number[]): Probe {
  checkCoordinates(point, model.planar === true);
  const known = locations.get(model) ?? new Map<string, Location>();
  locations.set(model, known);
  const found = known.get(point.join()) ?? locate(proportioned(model), [point[0], point[1], point[2] ?? 0]);
  known.set(point.join(), found);
  const { patch, at, distance } = found;
  if (distance <= NEAR_ENOUGH) return { name, patch, at: [at[0], at[1], model.planar ? 0.5 : at[2]] };
  const gap = `${Number((100 * distance).toPrecision(2))}% of its size from patch ${patch}`;
  throw new InputError(`(${point.join(", ")}) is outside the body, ${gap}. Move it inside`);
}

interface Regions {
  pieces: FacePiece[];
  /** The pieces of each face that is split. */
  partsOf: Map<Face, Face[]>;
  /** The whole faces and pieces that each region takes. */
  taken: Face[][];
}

function regionsOf(texts: string[], member: Subject): Regions {
  const regions: Regions = { pieces: [], partsOf: new Map(), taken: texts.map(() => []) };
  if (texts.length === 0) return regions;
  const { model, topology } = member;
  for (const cut of cutFaces(model.patches, topology.boundary, texts.map(parseTest), {
    project: projectionOf(member),
  })) {
    const numbers = cut.map(({ face, triangles }) =>
      cut.length === 1 ? face : 6 * model.patches.length + regions.pieces.push({ face, triangles }) - 1,
    );
    regions.partsOf.set(cut[0].face, numbers);
    regions.taken.forEach((faces, test) => {
      faces.push(...numbers.filter((_, at) => cut[at].holds[test]));
    });
  }
  return regions;
}

/**
 * Resolves a study's selectors on a member as stored. Labels and regions are the member's own; `where` and probes are
 * found on the reference, and keep their faces and parameters through the family.
 */
export function selectOnPatches(
  setup: Setup,
  member: Subject,
  reference: Subject,
): Selection & { pieces?: FacePiece[] } {
  const texts = [
    ...new Set(
      selectorsIn(setup).flatMap(({ selector }) => (typeof selector === "object" ? (selector.region ?? []) : [])),
    ),
  ];
  const { pieces, partsOf, taken } = regionsOf(texts, member);
  const boundary = new Set(member.topology.boundary);
  const interior = new Set(member.topology.interfaces.flatMap(({ faces }) => faces));
  const [warnings, checked] = [[] as string[], new Set<string>()];

  function select({ selector, path }: Placed): Face[] {
    const { region, where } = typeof selector === "object" ? selector : {};
    if (region !== undefined) {
      const faces = taken[texts.indexOf(region)];
      if (faces.length === 0) throw emptyRegion(region, boxOf(member.model));
      return faces;
    }
    const named = wholeFaces(selector, member, reference);
    const faces = named.filter((face) => boundary.has(face));
    const inner = named.find((face) => interior.has(face));
    if (inner !== undefined) {
      warnings.push(
        `${describePath(path)}: the label has an interior face, ${describeFace(inner)}, which is left out: only faces on the boundary are taken. Remove it from the label, or split the model there.`,
      );
    }
    if (where !== undefined && member.model !== reference.model && !checked.has(where)) {
      checked.add(where);
      const drift = driftOf(where, faces, member, reference);
      if (drift) warnings.push(`${describePath(path)}: ${drift}`);
    }
    return faces.flatMap((face) => partsOf.get(face) ?? face);
  }

  const selection = selectionOf(setup, select, (name, point) => probeOn(reference.model, name, point));
  return { ...selection, warnings, ...(pieces.length > 0 && { pieces }) };
}
