import { isAbsolute, relative, resolve, sep } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { checkFileSize } from "../core/base/limits.ts";
import { printable } from "../core/base/printable.ts";
import { declaredMetres, isSolidFile, readSolid } from "../core/formats/solids/read-solid.ts";
import { readModel } from "../core/formats/splines/read-model.ts";
import { boundingBox, diagonalOf } from "../core/geometry/primitives/box.ts";
import { formatNumber, formatVector, minus } from "../core/geometry/primitives/vector.ts";
import { memberOf } from "../core/study/family/member.ts";
import { type LengthUnit, METRES, unitOf } from "../core/study/schema/units.ts";
import { boundaryOfPatches, boundaryOfSolid } from "../report/setup/boundary.ts";
import { readInput } from "./files.ts";
import { expandArguments } from "./find-models.ts";
import { feetOf, likelyBase, type Outline } from "./likely-base.ts";

/** Further parts are listed unread. */
const MOST_READ = 24;
/** A part whose file has no unit is taken to be in millimetres if it measures more than this. */
const LARGEST_IN_METRES = 4;
const AIR = { coefficient: 25, ambient: 25 };
/** The power is chosen to warm the part by about this many degrees. */
const RISE = 40;

interface Part extends Outline {
  file: string;
  planar: boolean;
}

/** JSON's strings are YAML's too, once the characters that YAML takes for line ends are escaped. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

function pathFrom(folder: string, file: string): string {
  const path = relative(resolve(folder), resolve(file));
  // A long way up and down again would break where either end is moved.
  return (isAbsolute(file) && path.startsWith(`..${sep}..`) ? file : path).replaceAll(sep, "/");
}

async function readPart(file: string, bytes: Uint8Array, unit?: LengthUnit): Promise<Part> {
  const member = isSolidFile(bytes)
    ? await readSolid(bytes, { metres: unit && METRES[unit] })
    : memberOf(readModel(bytes));
  const boundary = "solid" in member ? boundaryOfSolid(member.solid) : boundaryOfPatches(member);
  const area = [...boundary.faces.values()].reduce((sum, face) => sum + face.area, 0);
  const planar = "model" in member && member.model.planar === true;
  return { file, area, planar, feet: feetOf(boundary), ...boundingBox(boundary.vertices) };
}

function textOf(lines: string[], parts: Part[], declared?: LengthUnit): string {
  const [{ planar, area, ...box }] = parts;
  const length = declared ?? (diagonalOf(box) > LARGEST_IN_METRES ? "mm" : "m");
  const base = likelyBase(parts, planar);
  const power = formatNumber(AIR.coefficient * RISE * area * METRES[length] ** 2, 1);
  return `# yaml-language-server: $schema=study.schema.json
# Which part runs coolest? Each is heated through its base, and cooled by air. The loads are guesses: put in your own.
#   isofleet preview study.yaml --out results    shows the conditions; a click on a face gives its selector
#   isofleet run study.yaml --out results        solves and ranks the parts

models:
${lines.join("\n")}

# The length is that of the models and of coordinates below. Every other quantity is SI: W, Pa, N, kg, s.
units:
  length: ${length} # ${declared ? "as the CAD file says" : "a guess from the size, since the files have no unit. Check it: m, cm, mm, um or in"}
  temperature: C

physics:
  type: heat # or elasticity, thermoelasticity, modes
  material: aluminium-6061 # or your own figures, such as conductivity: 167

# A later entry replaces an earlier one where they overlap.
boundary:
  - on: all
    convection: { coefficient: ${AIR.coefficient}, ambient: ${AIR.ambient} } # W/(m² K): about 10 in still air, 25 to 100 with a fan
  - on: ${base.selector} # the likely base: ${base.words}
    power: ${power} # watts in all; or hold it, with temperature: 80

measures:
  faces:
    base: ${base.selector} # reports its area, mean temperature and heat flow
  # probes: { middle: [${box.low
    .slice(0, planar ? 2 : 3)
    .map((low, axis) => formatNumber((low + box.high[axis]) / 2, 4))
    .join(", ")}] } # points inside the part

rank: { by: maxTemperature, goal: minimize }
accuracy: 0.01 # the mesh is refined until the estimated error is under 1%
`;
}

/** The text of a study, to be kept in `folder`, for some files. One that cannot be read is left out, with a warning. */
export async function studyForParts(
  entries: string[],
  folder: string,
): Promise<{ text: string; models: number; warnings: string[] }> {
  const [lines, parts, warnings] = [[] as string[], [] as Part[], [] as string[]];
  let declared: LengthUnit | undefined;
  for (const file of expandArguments(entries)) {
    const line = `  - ${quoted(pathFrom(folder, file))}`;
    if (parts.length === MOST_READ) {
      lines.push(line);
      continue;
    }
    try {
      const bytes = readInput(file, checkFileSize);
      const metres = declaredMetres(bytes);
      const unit = declared ?? (metres === undefined ? undefined : (unitOf(metres) ?? "mm"));
      const part = await readPart(file, bytes, unit);
      const size = minus(part.high, part.low)
        .slice(0, part.planar ? 2 : 3)
        .map((side) => formatNumber(side, 4));
      lines.push(
        `${line} # ${size.join(" x ")}${metres === undefined ? "" : ` ${unit}`}, from ${formatVector(part.low)}`,
      );
      parts.push(part);
      declared = unit;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(printable(`${file}: ${error.message}`));
    }
  }
  if (parts.length === 0) throw new InputError(warnings[0]);
  return { text: textOf(lines, parts, declared), models: lines.length, warnings };
}
