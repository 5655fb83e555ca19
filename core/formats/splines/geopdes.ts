import type { InputError } from "../../base/errors.ts";
import { MAX_PATCHES, overLimit } from "../../base/limits.ts";
import { mapTriple } from "../../base/triple.ts";
import { type BoundaryLabel, type Face, faceOf, type Model, type Patch, SIDES } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { notAVolume, readDegree, readKnots, readNet, readPointCount, weightedPatch } from "./patch-data.ts";

interface Counts {
  patches: number;
  interfaces: number;
  subdomains: number;
}

/**
 * What a header may mean. v2.1 has `ndim rdim patches interfaces subdomains`, and older versions lack `rdim`; either
 * may stop early. Comments do not tell the version reliably, so the patches that follow decide.
 */
function headerReadings(header: number[]): Counts[] {
  const from = ([patches = 1, interfaces = 0, subdomains = 0]: number[]): Counts => ({
    patches,
    interfaces,
    subdomains,
  });
  const old = header.length < 5 ? [from(header.slice(1))] : [];
  return header[1] === 3 ? [...old, from(header.slice(2))] : old;
}

/** Every record starts with a line that names it, except the patch of a v0.6 file. */
const readName = (scanner: Scanner): string => (scanner.atNumber() ? "" : scanner.line("the name of a record"));

/** Names are free text, so a patch is known by its line of three degrees. */
function atPatch(scanner: Scanner): boolean {
  if (scanner.atEnd()) return false;
  const start = scanner.position;
  const name = readName(scanner);
  const found =
    /^patch\b/i.test(name) ||
    (!/interface|subdomain|boundary/i.test(name) &&
      scanner.atNumber() &&
      scanner.line("").split(/\s+/, 4).length === 3);
  scanner.position = start;
  return found;
}

function readPatch(scanner: Scanner): Patch {
  readName(scanner);
  const degrees = mapTriple([0, 1, 2], () => readDegree(scanner));
  const counts = mapTriple(degrees, () => readPointCount(scanner));
  const axes = mapTriple(degrees, (degree, axis) => {
    const knots = readKnots(scanner, degree, counts[axis]);
    if (!scanner.atLineEnd()) throw wrongLength(scanner, `${knots.knots.length} knots`);
    return knots;
  });
  const net = readNet(scanner, axes, 4);
  const count = net.length / 4;
  if (!scanner.atLineEnd()) throw wrongLength(scanner, `4 rows for ${count} control points`);
  const byPoint = net.map((_, index) => net[(index % 4) * count + (index >> 2)]);
  return weightedPatch(axes, byPoint, "homogeneous");
}

const wrongLength = (scanner: Scanner, expected: string): InputError =>
  scanner.error(`expected ${expected}, which do not end with this line. Check the degrees and counts`);

const readFace = (scanner: Scanner, patches: number): Face =>
  faceOf(scanner.integer("a patch number", 1, patches) - 1, scanner.integer("a side number", 1, 6) - 1);

function readInterfaces(scanner: Scanner, counts: Counts): [Face, Face][] {
  const interfaces: [Face, Face][] = [];
  while (interfaces.length < counts.interfaces || /^interface/i.test(scanner.peek())) {
    scanner.place = `interface ${interfaces.length + 1}`;
    readName(scanner);
    interfaces.push([readFace(scanner, counts.patches), readFace(scanner, counts.patches)]);
    scanner.numbers(3, "the orientation");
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
    for (let left = scanner.integer("the number of sides"); left > 0; left--)
      faces.push(readFace(scanner, counts.patches));
    labels.push({ name: String(boundaries), faces });
    if (!/^(boundary)?\s*\d*$/i.test(name)) labels.push({ name, faces });
  }
  // GeoPDEs itself numbers the sides of a lone patch.
  if (boundaries === 0 && counts.patches === 1) return SIDES.map((_, side) => ({ name: `${side + 1}`, faces: [side] }));
  return labels;
}

/** Reads the GeoPDEs text format, v0.6, v0.7 and v2.1. */
export function readGeopdes(scanner: Scanner): Model {
  const header = scanner.row("the header", 5);
  const coordinates = header.length === 5 ? header[1] : undefined;
  if (header[0] !== 3 || (coordinates ?? 3) !== 3) throw scanner.error(notAVolume(header[0], coordinates));
  const readings = headerReadings(header);
  const patches: Patch[] = [];
  do {
    if (patches.length === MAX_PATCHES) throw scanner.error(overLimit(MAX_PATCHES + 1, MAX_PATCHES, "patches"));
    scanner.place = `patch ${patches.length}`;
    patches.push(readPatch(scanner));
  } while (atPatch(scanner));
  const counts = readings.find((reading) => reading.patches === patches.length);
  if (!counts) {
    throw scanner.error(
      `the header announces ${readings[0].patches} patches, but there are ${patches.length}. The file is truncated, or a count in it is wrong`,
    );
  }
  return { patches, declaredInterfaces: readInterfaces(scanner, counts), labels: readBoundaries(scanner, counts) };
}
