import { InputError } from "../../core/base/errors.ts";
import { boundingBox } from "../../core/geometry/primitives/box.ts";
import { minus } from "../../core/geometry/primitives/vector.ts";
import { windingNumber } from "../../core/geometry/solids/skin.ts";
import { evaluatePatch } from "../../core/geometry/splines/evaluate.ts";
import type { Face } from "../../core/geometry/splines/model.ts";
import { TriangleTree } from "../../core/geometry/surfaces/triangle-tree.ts";
import { physicsOf } from "../../core/physics/table.ts";
import type { Probe } from "../../core/spaces/space.ts";
import { type AnyMember, isSolid, type Member, type SolidMember } from "../../core/study/family/member.ts";
import type { Setup } from "../../core/study/schema/schema.ts";
import { selectOnPatches } from "../../core/study/selection/on-patches.ts";
import { selectOnSolid } from "../../core/study/selection/on-solid.ts";
import type { Selection } from "../../core/study/selection/selection.ts";
import type { MarkedPart } from "../data.ts";
import { cluster } from "../drawing/clusters.ts";
import { packComponents, packIntegers } from "../drawing/pack.ts";
import { type Boundary, boundaryOfPatches, boundaryOfSolid } from "./boundary.ts";
import { flatSelector, flatsOf } from "./flats.ts";

interface Selected extends Omit<Selection, "boundary"> {
  boundary: Boundary;
  faults?: string[];
}

function select(setup: Setup, member: AnyMember, reference: AnyMember): Selected {
  if (isSolid(member)) {
    const selection = selectOnSolid(setup, member.solid);
    return { ...selection, boundary: boundaryOfSolid(selection.solid) };
  }
  const selection = selectOnPatches(setup, member, reference as Member);
  return { ...selection, boundary: boundaryOfPatches(member, selection.pieces, setup.physics.thickness) };
}

/** Leaves out each entry, probe and measured face that fails by itself, so that the rest can be seen. */
function selectWhatHolds(setup: Setup, member: AnyMember, reference: AnyMember): Selected {
  try {
    return select(setup, member, reference);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const faults: string[] = [];
  const holds = (part: Partial<Setup>, place = ""): boolean => {
    try {
      const alone = { ...setup, boundary: [], measures: undefined, ...part };
      return Boolean(
        isSolid(member) ? selectOnSolid(alone, member.solid) : selectOnPatches(alone, member, reference as Member),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return !faults.push(place ? error.message.replace("boundary[0]", place) : error.message);
    }
  };
  const sound = setup.boundary.filter((entry, at) => holds({ boundary: [entry] }, `boundary[${at}]`));
  const { probes = {}, faces = {} } = setup.measures ?? {};
  const kept = <Value>(
    all: Record<string, Value>,
    alone: (one: Record<string, Value>) => Setup["measures"],
  ): typeof all =>
    Object.fromEntries(Object.entries(all).filter((each) => holds({ measures: alone(Object.fromEntries([each])) })));
  const measures = {
    probes: kept(probes, (one) => ({ probes: one, faces: {} })),
    faces: kept(faces, (one) => ({ probes: {}, faces: one })),
  };
  const found = select({ ...setup, boundary: sound, measures }, member, reference);
  const selected = setup.boundary.map((entry) => found.selected[sound.indexOf(entry)] ?? []);
  return { ...found, selected, faults };
}

/** For each entry of the boundary, the faces on which one of its conditions is not replaced. Then the measured faces. */
function facesInForce({ physics, boundary, measures }: Setup, found: Selected): Set<Face>[] {
  const inForce = boundary.map(() => new Set<Face>());
  for (const keys of physicsOf(physics).conditionGroups) {
    const gives = (entry: number): boolean => keys.some((key) => Reflect.get(boundary[entry], key) !== undefined);
    const owners = new Map(
      found.selected.flatMap((faces, entry) => (gives(entry) ? faces.map((face) => [face, entry] as const) : [])),
    );
    for (const [face, entry] of owners) inForce[entry].add(face);
  }
  const measured = (name: string): Face[] | undefined =>
    found.measures?.faces.find((each) => each.name === name)?.faces;
  return [...inForce, ...Object.keys(measures?.faces ?? {}).map((name) => new Set(measured(name)))];
}

function placeOf({ patch, at }: Probe, member: AnyMember): number[] {
  if (isSolid(member)) return at;
  const [x, y, z] = evaluatePatch(member.model.patches[patch], [[at[0]], [at[1]], [at[2]]]).points;
  return [x, y, member.model.planar ? 0 : z];
}

function strayProbes({ solid }: SolidMember, probes: Probe[]): string[] {
  const outside = probes.filter(({ at }) => windingNumber(solid, at) < 0.25);
  const tree = outside.length > 0 ? new TriangleTree(solid) : undefined;
  return outside
    .filter(({ at }) => Number(tree?.closest(at, 0).squared) > solid.tolerance ** 2)
    .map(({ name }) => `measures.probes.${name}: it is outside this part. Move it inside`);
}

/** A part as stored, with the study's conditions and probes on it, drawn with no more than `budget` nodes. */
export function markPart(
  setup: Setup,
  name: string,
  member: AnyMember,
  reference: AnyMember,
  budget: number,
): MarkedPart {
  const found = selectWhatHolds(setup, member, reference);
  const { boundary, measures: { probes = [] } = {} } = found;
  const inForce = facesInForce(setup, found);
  const areaOf = (takes: (face: Face) => boolean): number =>
    [...boundary.faces].reduce((sum, [face, { area }]) => sum + (takes(face) ? area : 0), 0);
  const bare = areaOf((face) => inForce.slice(0, setup.boundary.length).every((faces) => !faces.has(face)));

  const planar = !isSolid(member) && member.model.planar === true;
  const flats = planar ? [] : flatsOf(boundary);
  const picks = new Map(flats.map((flat) => [flatSelector(flat), flat.area]));
  const flatOf = new Int32Array(boundary.faceOf.length).fill(-1);
  for (const [at, flat] of flats.entries()) for (const triangle of flat.triangles) flatOf[triangle] = at;
  for (const { selector, area } of boundary.faces.values())
    if (selector) picks.set(selector, (picks.get(selector) ?? 0) + area);
  const places = new Map([...picks.keys()].map((selector, at) => [selector, at]));

  const { nodes, corners, cells } = cluster(boundary.vertices, boundary.triangles, 3, budget);
  const [pieces, known] = [[] as MarkedPart["pieces"], new Map<string, number>()];
  const pieceOf = cells.map((triangle) => {
    const [face, flat] = [boundary.faceOf[triangle], flatOf[triangle]];
    const key = `${face} ${flat}`;
    if (!known.has(key)) {
      const selectors = [boundary.faces.get(face)?.selector, flat >= 0 ? flatSelector(flats[flat]) : undefined];
      const entries = [...inForce.keys()].filter((entry) => inForce[entry].has(face));
      known.set(key, pieces.push({ entries, picks: selectors.flatMap((each) => places.get(each ?? "") ?? []) }) - 1);
    }
    return known.get(key) as number;
  });
  const { low, high } = boundingBox(boundary.vertices);
  return {
    ...{ name, pieces, size: minus(high, low).slice(0, planar ? 2 : 3) },
    faults: found.faults ?? [],
    warnings: [...found.warnings, ...member.warnings, ...(isSolid(member) ? strayProbes(member, probes) : [])],
    surface: {
      points: packComponents(boundary.vertices, 3, nodes),
      triangles: packIntegers(corners, 3),
      pieceOf: packIntegers(pieceOf),
    },
    picks: [...picks].map(([selector, area]) => ({ selector, area })),
    areas: [...inForce.map((faces) => areaOf((face) => faces.has(face))), bare],
    probes: probes.map((probe) => ({ name: probe.name, point: placeOf(probe, member) })),
  };
}

export function unshownPart(name: string, error: unknown): MarkedPart {
  const faults = [error instanceof Error ? error.message : String(error)];
  return { name, faults, warnings: [], pieces: [], picks: [], areas: [], probes: [] };
}
