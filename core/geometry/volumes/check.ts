import { InputError } from "../../base/errors.ts";
import { boundingBox } from "../primitives/box.ts";
import { formatNumber, formatVector, minus } from "../primitives/vector.ts";
import type { Patch } from "../splines/model.ts";
import { unitPatch } from "./elements.ts";
import { findFold } from "./fold.ts";
import { type Location, locate } from "./jacobian.ts";
import { signedVolume } from "./volume.ts";

/** Plain data, so that it can pass between threads. */
export interface PatchMeasure {
  /** What the faces enclose. 0 for a flat patch, and not finite if it cannot be measured. */
  volume: number;
  leftHanded: boolean;
  /** The volume that is turned inside out, and its worst point. */
  fold?: Location & { volume: number };
}

export interface ShapeVerdict {
  volume: number;
  warnings: string[];
}

/** A larger share of the model's volume may not be folded. */
const FOLD_LIMIT = 1e-4;
/** A smaller share of the cube of a patch's diagonal is rounding. */
const FLAT = 1e-13;
/** So is a side that is a smaller share of its coordinates, and a volume that fills less of a stretched box. */
const THINNEST = 1e-12;
const FILLED = 1e-3;

/** Never throws: `judgeShape` decides, once it knows the whole model. */
export function measurePatch(patch: Patch): PatchMeasure {
  const { unit, size } = unitPatch(patch);
  const measure = measureUnit(patch, unit, size ** 3);
  if (measure.volume !== 0) return measure;
  // A very fine wire or foil is told from a curve or a surface by stretching its box to a cube.
  const { low, high } = boundingBox(patch.points);
  const sides = minus(high, low);
  if (sides.some((side, c) => side <= THINNEST * Math.max(size, -low[c], high[c]))) return measure;
  const points = patch.points.map((x, at) => (x - low[at % 3]) / sides[at % 3] - 0.5);
  const stretched = measureUnit(patch, { ...unit, points }, sides[0] * sides[1] * sides[2]);
  return stretched.volume > FILLED * sides[0] * sides[1] * sides[2] ? stretched : measure;
}

/** `unit` is the patch at about unit size, with volumes `scale` times smaller. */
function measureUnit(patch: Patch, unit: Patch, scale: number): PatchMeasure {
  const signed = signedVolume(unit);
  const measure = { volume: Math.abs(signed) < FLAT ? 0 : Math.abs(signed) * scale, leftHanded: signed < 0 };
  const fold = Number.isFinite(signed) ? findFold(unit, signed) : undefined;
  if (!fold || fold.volume < FLAT) return measure;
  return { ...measure, fold: { ...locate(patch, fold.parameter), volume: fold.volume * scale } };
}

function checkHasVolume({ volume, fold }: PatchMeasure, patch: number): void {
  if (!Number.isFinite(volume)) {
    throw new InputError(
      `the volume of patch ${patch} cannot be measured: its weights or coordinates are too extreme. Rescale them`,
    );
  }
  if (volume === 0 && !fold) {
    throw new InputError(
      `patch ${patch} has no volume: it is a surface, a curve or a point. Give it thickness or remove it`,
    );
  }
}

/** Takes the measure of each patch, in order. Throws if one has no volume, or if too much is folded. */
export function judgeShape(measures: PatchMeasure[]): ShapeVerdict {
  measures.forEach(checkHasVolume);
  const volume = measures.reduce((sum, measure) => sum + measure.volume, 0);
  const folds = measures.flatMap(({ fold }, patch) => (fold ? [{ ...fold, patch }] : []));
  if (folds.length === 0) return { volume, warnings: [] };
  const folded = folds.reduce((sum, fold) => sum + fold.volume, 0);
  const share = folded / (volume + 2 * folded);
  const { patch, place, parameter } = folds.reduce((a, b) => (b.volume > a.volume ? b : a));
  const others = folds.length > 1 ? `, the worst of ${folds.length} patches` : "";
  const message =
    `patch ${patch} is folded near ${formatVector(place)}, at u, v, w = ${parameter.map((t) => formatNumber(t, 3)).join(", ")}${others}: ` +
    `the Jacobian has the wrong sign in ${share.toExponential(1)} of the model's volume`;
  if (share >= FOLD_LIMIT)
    throw new InputError(`${message}. Move the control points there so that the net does not cross itself`);
  return { volume, warnings: [`${message}, which is little enough to solve`] };
}
