import { InputError } from "../../base/errors.ts";
import { MAX_DEGREE, MAX_PATCHES, overLimit } from "../../base/limits.ts";
import type { Triple } from "../../base/triple.ts";
import type { KnotVector } from "../../geometry/splines/knots.ts";
import type { Model, Patch } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { notAVolume, readKnots, readNet, readPointCount, weightedPatch } from "./patch-data.ts";

/** GoTools' class numbers of spline curves, surfaces and volumes, with their counts of parameters. */
const SPLINE_CLASSES = new Map([
  [100, 1],
  [200, 2],
  [700, 3],
]);

function readHeader(scanner: Scanner): number {
  const type = scanner.integer("the class of an object, such as 700");
  const parameters = SPLINE_CLASSES.get(type);
  if (parameters === undefined) {
    throw scanner.error(
      `an object of class ${type} is not a spline volume (class 700). Convert it, or check the counts before it`,
    );
  }
  scanner.numbers(2, "the version");
  scanner.numbers(scanner.integer("the length of the colour"), "the colour");
  return parameters;
}

function readAxis(scanner: Scanner): KnotVector {
  const count = readPointCount(scanner);
  return readKnots(scanner, scanner.integer("the order (degree + 1)", 2, MAX_DEGREE + 1) - 1, count);
}

/** Reads GoTools g2. Curves and surfaces that stand beside volumes are passed over. */
export function readG2(scanner: Scanner): Model {
  const patches: Patch[] = [];
  let other = "";
  while (!scanner.atEnd()) {
    if (patches.length === MAX_PATCHES) throw scanner.error(overLimit(MAX_PATCHES + 1, MAX_PATCHES, "patches"));
    scanner.place = `patch ${patches.length}`;
    const parameters = readHeader(scanner);
    const coordinates = scanner.integer("the dimension", 1);
    if (parameters === 3 && coordinates !== 3) throw scanner.error(notAVolume(parameters, coordinates));
    const rational = scanner.integer("the rational flag", 0, 1);
    const axes = Array.from({ length: parameters }, () => readAxis(scanner)) as Triple<KnotVector>;
    const net = readNet(scanner, axes, coordinates + rational);
    if (parameters === 3) patches.push(rational ? weightedPatch(axes, net, "homogeneous") : { axes, points: net });
    else other = notAVolume(parameters, coordinates);
  }
  if (patches.length === 0) throw new InputError(other);
  return { patches };
}
