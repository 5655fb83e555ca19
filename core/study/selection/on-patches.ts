import { InputError } from "../../base/errors.ts";
import { cutFaces } from "../../geometry/regions/cut-faces.ts";
import type { FacePiece } from "../../geometry/regions/face-piece.ts";
import { describeFace, type Face, type Model } from "../../geometry/splines/model.ts";
import { proportioned, withThickness } from "../../geometry/splines/planar.ts";
import { type Location, locate } from "../../geometry/volumes/locate.ts";
import type { Probe } from "../../spaces/space.ts";
import { describePath, type KeyPath } from "../schema/faults.ts";
import type { Setup } from "../schema/schema.ts";
import { checkCoordinates, emptyRegion, type Selection, selectionOf } from "./selection.ts";
import { projectionOf, type Subject } from "./subject.ts";
import { type Placed, selectorsIn, testOn } from "./tests.ts";
import { boxOf, driftOf } from "./where.ts";
import { labelInside, wholeFaces } from "./whole-faces.ts";

/** A probe on a face, typed with a few digits, may miss the body by this share of its size. */
const NEAR_ENOUGH = 1e-4;
/** The keys of an entry that mean the same on an interface as on the boundary. */
const INNER_KEYS = ["on", "temperature", "flux", "power"];

const locations = new WeakMap<Model, Map<string, Location>>();

function probeOn(model: Model, name: string, point: number[]): Probe {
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
  const tests = texts.map((text) => testOn(model, text));
  const { patches } = proportioned(model);
  for (const cut of cutFaces(patches, topology.boundary, tests, {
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
  const [warnings, checked, loaded] = [[] as string[], new Set<string>(), new Set<Face>()];

  /** One side of each interface among a label's faces, where what is asked of it has a meaning inside the body. */
  function innerFaces(named: Face[], path: KeyPath): Face[] {
    const labelled = new Set(named);
    const inner = member.topology.interfaces
      .filter(({ faces }) => faces.some((face) => labelled.has(face)))
      .map(({ faces }) => faces[0]);
    const entry = path[0] === "boundary" ? setup.boundary[path[1] as number] : undefined;
    if (entry && Object.entries(entry).every(([key, value]) => value === undefined || INNER_KEYS.includes(key))) {
      for (const face of inner) loaded.add(face);
      return inner;
    }
    const left = inner.find((face) => entry || !loaded.has(face));
    if (left !== undefined) {
      warnings.push(
        `${describePath(path)}: the label has an interior face, ${describeFace(left)}, which is left out, since only a temperature, a flux or a power can act between patches. Remove it from the label.`,
      );
    }
    return entry ? [] : inner.filter((face) => loaded.has(face));
  }

  function select({ selector, path }: Placed): Face[] {
    const { region, where } = typeof selector === "object" ? selector : {};
    if (region !== undefined) {
      const faces = taken[texts.indexOf(region)];
      if (faces.length === 0) throw emptyRegion(region, boxOf(withThickness(member.model, 0)));
      return faces;
    }
    const named = wholeFaces(selector, member, reference);
    const outer = named.filter((face) => boundary.has(face));
    if (where !== undefined && member.model !== reference.model && !checked.has(where)) {
      checked.add(where);
      const drift = driftOf(where, outer, member, reference);
      if (drift) warnings.push(`${describePath(path)}: ${drift}`);
    }
    const inner = outer.length < named.length ? innerFaces(named, path) : [];
    if (outer.length + inner.length === 0) throw labelInside(named);
    return [...outer.flatMap((face) => partsOf.get(face) ?? face), ...inner];
  }

  const selection = selectionOf(setup, select, (name, point) => probeOn(reference.model, name, point));
  return { ...selection, warnings, ...(pieces.length > 0 && { pieces }) };
}
