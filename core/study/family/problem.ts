import { InputError } from "../../base/errors.ts";
import type { ReadSolid } from "../../formats/solids/read-solid.ts";
import { boundingBox, diagonalOf } from "../../geometry/primitives/box.ts";
import { formatNumber } from "../../geometry/primitives/vector.ts";
import type { FacePiece } from "../../geometry/regions/face-piece.ts";
import type { Solid } from "../../geometry/solids/solid.ts";
import { sizeOf } from "../../geometry/splines/planar.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { physicsOf } from "../../physics/table.ts";
import type { Setup, Study } from "../schema/schema.ts";
import { METRES } from "../schema/units.ts";
import { selectOnPatches } from "../selection/on-patches.ts";
import { selectOnSolid } from "../selection/on-solid.ts";
import type { Selection } from "../selection/selection.ts";
import type { Member } from "./member.ts";

/** A model in metres is rarely larger, while one in millimetres nearly always is. */
const SUSPICIOUS_SIZE = 10;

/** A study's physics on one member. */
export interface Posing {
  problem: AnyProblem;
  /** About the selectors and units. */
  warnings: string[];
}

function checkLists({ physics }: Setup, count: number, noun: string, nouns: string): void {
  const formulas = physicsOf(physics)
    .settingFormulas(physics)
    .filter(({ byBody }) => byBody);
  for (const { path, formula } of [...formulas, { path: ["material"], formula: physics.material }]) {
    if (!Array.isArray(formula) || formula.length === count) continue;
    throw new InputError(
      `physics.${path.join(".")}: the list has ${formula.length} values, but the model has ${count} ${count === 1 ? noun : nouns}. Give one a ${noun}, or a single value.`,
    );
  }
}

function checkNotPlanar({ physics }: Setup): void {
  const key = (["thickness", "plane"] as const).find((name) => physics[name] !== undefined);
  if (key)
    throw new InputError(`physics.${key} is for planar models, and this one has three dimensions. Remove the key`);
}

function posingOf(setup: Setup, selection: Selection, sizeOfShape: () => number, ownMetres?: number): Posing {
  const { physics, units = {}, time, gradients } = setup;
  const metres = units.length ? METRES[units.length] : ownMetres;
  const warnings = [...selection.warnings];
  const size = physics.material && metres === undefined ? sizeOfShape() : 0;
  if (size > SUSPICIOUS_SIZE) {
    warnings.push(
      `the material is in SI units, so the model counts as ${formatNumber(size, 3)} m across. Set units.length`,
    );
  }
  const { boundary, measures } = selection;
  return {
    problem: { ...physics, boundary, measures, gradients, metres, temperatureUnit: units.temperature, time },
    warnings,
  };
}

export function poseOnPatches(setup: Setup, member: Member, reference: Member): Posing & { pieces?: FacePiece[] } {
  const { patches, planar } = member.model;
  checkLists(setup, patches.length, "patch", "patches");
  if (!planar) checkNotPlanar(setup);
  const selection = selectOnPatches(setup, member, reference);
  return { ...posingOf(setup, selection, () => sizeOf(member.model)), pieces: selection.pieces };
}

/** What only spline volumes have. */
function patchesOnly({
  gradients,
  method,
  discretization,
  shape,
  output,
  optimize,
}: Setup & Partial<Study>): string | undefined {
  const keys: [boolean, string][] = [
    [Boolean(gradients?.length), "gradients"],
    [optimize !== undefined, "optimize"],
    [shape?.blend !== undefined, "shape.blend"],
    [output?.matrix === true, "output.matrix"],
    [method !== "lookup", "method"],
    [(discretization.degree ?? 2) !== 2, "discretization.degree"],
  ];
  return keys.find(([used]) => used)?.[1];
}

/** `solid` has its triangles cut at the borders of regions. */
export function poseOnSolid(setup: Setup, { solid, metres }: ReadSolid): Posing & { solid: Solid } {
  const key = patchesOnly(setup);
  if (key)
    throw new InputError(
      `${key} is for spline volumes, and this is a solid. Remove the key, or fit a volume with a template`,
    );
  checkLists(setup, solid.bodies.length, "solid", "solids");
  checkNotPlanar(setup);
  const selection = selectOnSolid(setup, solid);
  return {
    ...posingOf(setup, selection, () => diagonalOf(boundingBox(solid.vertices)), metres),
    solid: selection.solid,
  };
}
