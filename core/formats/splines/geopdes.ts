import type { InputError } from "../../base/errors.ts";
import { MAX_PATCHES, overLimit } from "../../base/limits.ts";
import { type BoundaryLabel, type Face, faceOf, type Model, SIDES } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { modelOf } from "./draw-out.ts";
import {
  isDomain,
  type Net,
  notAVolume,
  readDegree,
  readKnots,
  readNet,
  readPointCount,
  weightedPatch,
} from "./patch-data.ts";

interface Counts {
  parameters: number;
  coordinates: number;
  patches: number;
  interfaces: number;
  subdomains: number;
}

/**
 * What a header may mean. v2.1 has `ndim rdim patches interfaces subdomains`, and older versions lack `rdim`; either
 * may stop early. Comments do not tell the version reliably, so the patches that follow decide.
 */
function headerReadings(header: number[]): Counts[] {
  const [parameters] = header;
  const from = (coordinates: number, [patches = 1, interfaces = 0, subdomains = 0]: number[]): Counts => ({
    parameters,
    coordinates,
    patches,
    interfaces,
    subdomains,
  });
  const old = header.length < 5 ? [from(parameters, header.slice(1))] : [];
  return isDomain(parameters, header[1]) ? [...old, from(header[1], header.slice(2))] : old;
}

/** Every record starts with a line that names it, except the patch of a v0.6 file. */
const readName = (scanner: Scanner): string => (scanner.atNumber() ? "" : scanner.line("the name of a record"));

/** Names are free text, so a patch is known by its line of degrees. */
function atPatch(scanner: Scanner, parameters: number): boolean {
  if (scanner.atEnd()) return false;
  const start = scanner.position;
  const name = readName(scanner);
  const found =
    /^patch\b/i.test(name) ||
    (!/interface|subdomain|boundary/i.test(name) &&
      scanner.atNumber() &&
      scanner.line("").split(/\s+/, 4).length === parameters);
  scanner.position = start;
  return found;
}

function readPatch(scanner: Scanner, { parameters, coordinates }: Counts): Net {
  readName(scanner);
  const degrees = Array.from({ length: parameters }, () => readDegree(scanner));
  const counts = degrees.map(() => readPointCount(scanner));
  const axes = degrees.map((degree, axis) => {
    const knots = readKnots(scanner, degree, counts[axis]);
    if (!scanner.atLineEnd()) throw wrongLength(scanner, `${knots.knots.length} knots`);
    return knots;
  });
  const rows = coordinates + 1;
  const net = readNet(scanner, axes, rows);
  const count = net.length / rows;
  if (!scanner.atLineEnd()) throw wrongLength(scanner, `${rows} rows for ${count} control points`);
  const byPoint = net.map((_, index) => net[(index % rows) * count + Math.floor(index / rows)]);
  return weightedPatch(axes, byPoint, "homogeneous", coordinates);
}

const wrongLength = (scanner: Scanner, expected: string): InputError =>
  scanner.error(`expected ${expected}, which do not end with this line. Check the degrees and counts`);

const readFace = (scanner: Scanner, { patches, parameters }: Counts): Face =>
  faceOf(scanner.integer("a patch number", 1, patches) - 1, scanner.integer("a side number", 1, 2 * parameters) - 1);

function readInterfaces(scanner: Scanner, counts: Counts): [Face, Face][] {
  const interfaces: [Face, Face][] = [];
  while (interfaces.length < counts.interfaces || /^interface/i.test(scanner.peek())) {
    scanner.place = `interface ${interfaces.length + 1}`;
    readName(scanner);
    interfaces.push([readFace(scanner, counts), readFace(scanner, counts)]);
    scanner.numbers(counts.parameters === 3 ? 3 : 1, "the orientation");
  }
  return interfaces;
}

/** GeoPDEs numbers boundaries by their order. One with a name of its own gets that as a second label. */
function readBoundaries(scanner: Scanner, counts: Counts): BoundaryLabel[] {
  const labels: BoundaryLabel[] = [];
  let subdomains = 0;
  let boundaries = 0;
  while (!scanner.atEnd()) {
    scanner.place = "";
    const name = readName(scanner);
    if (/^subdomain/i.test(name) || (subdomains < counts.subdomains && !/boundary/i.test(name))) {
      subdomains++;
      while (scanner.atNumber()) scanner.line("the patches of a subdomain");
      continue;
    }
    scanner.place = `boundary ${++boundaries}`;
    const faces: Face[] = [];
    for (let left = scanner.integer("the number of sides"); left > 0; left--) faces.push(readFace(scanner, counts));
    labels.push({ name: String(boundaries), faces });
    if (!/^(boundary)?\s*\d*$/i.test(name)) labels.push({ name, faces });
  }
  return labels;
}

function readPatches(scanner: Scanner, counts: Counts): Net[] {
  const patches: Net[] = [];
  do {
    if (patches.length === MAX_PATCHES) throw scanner.error(overLimit(MAX_PATCHES + 1, MAX_PATCHES, "patches"));
    scanner.place = `patch ${patches.length}`;
    patches.push(readPatch(scanner, counts));
  } while (atPatch(scanner, counts.parameters));
  if (patches.length === counts.patches) return patches;
  throw scanner.error(
    `the header announces ${counts.patches} patches, but there are ${patches.length}. The file is truncated, or a count in it is wrong`,
  );
}

function readAs(scanner: Scanner, counts: Counts): Model {
  const model = modelOf(readPatches(scanner, counts));
  const declaredInterfaces = readInterfaces(scanner, counts);
  const listed = readBoundaries(scanner, counts);
  // GeoPDEs itself numbers the sides of a lone patch.
  const sides = SIDES.slice(0, 2 * counts.parameters).map((_, side) => ({ name: `${side + 1}`, faces: [side] }));
  const labels = listed.length === 0 && counts.patches === 1 ? sides : listed;
  return { ...model, declaredInterfaces, declaredBoundary: listed.flatMap(({ faces }) => faces), labels };
}

/** Reads the GeoPDEs text format, v0.6, v0.7 and v2.1. */
export function readGeopdes(scanner: Scanner): Model {
  const header = scanner.row("the header", 5);
  const coordinates = header.length === 5 ? header[1] : undefined;
  if (!isDomain(header[0], coordinates ?? 3)) throw scanner.error(notAVolume(header[0], coordinates));
  const start = scanner.position;
  let furthest: { error: unknown; position: number } | undefined;
  for (const counts of headerReadings(header)) {
    scanner.position = start;
    try {
      return readAs(scanner, counts);
    } catch (error) {
      if (!furthest || scanner.position > furthest.position) furthest = { error, position: scanner.position };
    }
  }
  throw furthest?.error;
}
