import { InputError } from "../../base/errors.ts";
import { MAX_DEGREE, MAX_PATCHES, overLimit } from "../../base/limits.ts";
import type { KnotVector } from "../../geometry/splines/knots.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { modelOf } from "./draw-out.ts";
import {
  inSpace,
  isDomain,
  type Net,
  notAVolume,
  readKnots,
  readNet,
  readPointCount,
  weightedPatch,
} from "./patch-data.ts";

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
      `an object of class ${type} is not a spline volume (class 700) or surface (200). Convert it, or check the counts before it`,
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

/** Reads GoTools g2: its volumes or, where there are none, its surfaces. Other splines are passed over. */
export function readG2(scanner: Scanner): Model {
  const [volumes, surfaces]: Net[][] = [[], []];
  let other = "";
  while (!scanner.atEnd()) {
    if (volumes.length === MAX_PATCHES) throw scanner.error(overLimit(MAX_PATCHES + 1, MAX_PATCHES, "patches"));
    scanner.place = `patch ${volumes.length || surfaces.length}`;
    const parameters = readHeader(scanner);
    const coordinates = scanner.integer("the dimension", 1);
    if (parameters === 3 && coordinates !== 3) throw scanner.error(notAVolume(parameters, coordinates));
    const rational = scanner.integer("the rational flag", 0, 1);
    const axes = Array.from({ length: parameters }, () => readAxis(scanner));
    const net = readNet(scanner, axes, coordinates + rational);
    const list = parameters === 3 ? volumes : surfaces;
    if (!isDomain(parameters, coordinates)) other = notAVolume(parameters, coordinates);
    else if (list.length <= MAX_PATCHES)
      list.push(
        rational ? weightedPatch(axes, net, "homogeneous", coordinates) : { axes, points: inSpace(net, coordinates) },
      );
  }
  if (volumes.length + surfaces.length === 0) throw new InputError(other);
  return modelOf(volumes.length > 0 ? volumes : surfaces);
}
