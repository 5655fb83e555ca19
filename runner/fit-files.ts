import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { checkFileSize } from "../core/base/limits.ts";
import { withPlace } from "../core/base/place.ts";
import type { FitRequest } from "../core/fitting/pool/request.ts";
import { AnchorLender } from "../core/formats/anchors/anchor-lender.ts";
import { checkAnchorsSize, checkTemplateSize } from "../core/formats/surfaces/limits.ts";
import { readTemplate } from "../core/formats/templates/read-template.ts";
import type { NamedFile } from "../core/geometry/surfaces/types.ts";
import { foldName } from "../core/study/cases/names.ts";
import { readInput } from "./files.ts";

/** What a folder of surfaces stands for. */
export const SURFACE_FILES = "*.{obj,stl,ply,off}";
const ANCHORS_SUFFIX = ".anchors.csv";

export type MemberFiles = Pick<FitRequest, "surface" | "anchors">;

/** A pattern such as `hands/*` matches these too. */
export const isAnchorsFile = (path: string): boolean => path.toLowerCase().endsWith(ANCHORS_SUFFIX);

/** Reads and checks a template. `name` is what messages call it. */
export function loadTemplate(path: string, name = path): NamedFile {
  return withPlace(name, () => {
    const bytes = readInput(path, checkTemplateSize);
    readTemplate(bytes);
    return { name, bytes };
  });
}

const anchorsNameOf = (surface: string): string => parse(surface).name + ANCHORS_SUFFIX;

/** The anchors beside each surface that has any, whatever the letter case of their name. */
function findAnchors(surfaces: string[]): (string | undefined)[] {
  const listings = new Map<string, Map<string, string>>();
  const list = (folder: string): Map<string, string> => {
    try {
      return new Map(readdirSync(folder).map((name) => [foldName(name), join(folder, name)]));
    } catch {
      // Reading the surface gives the cause.
      return new Map();
    }
  };
  return surfaces.map((surface) => {
    const [folder, name] = [dirname(surface), anchorsNameOf(surface)];
    if (existsSync(join(folder, name))) return join(folder, name);
    if (!listings.has(folder)) listings.set(folder, list(folder));
    return listings.get(folder)?.get(foldName(name));
  });
}

function loadAnchors(path: string): NamedFile {
  const name = basename(path);
  return { name, bytes: withPlace(name, () => readInput(path, checkAnchorsSize)) };
}

/**
 * For each surface, a function that reads it and its anchors: its own, or else those of another of `surfaces` with the
 * same face list, carried over. Errors do not name the surface.
 */
export function memberLoaders(surfaces: string[]): (() => MemberFiles)[] {
  const anchorPaths = findAnchors(surfaces);
  const loadSurface = (index: number): Uint8Array => readInput(surfaces[index], checkFileSize);
  const lender = new AnchorLender(
    anchorPaths.flatMap((path, index) =>
      path ? { surface: () => loadSurface(index), anchors: () => loadAnchors(path) } : [],
    ),
  );
  return anchorPaths.map((path, index) => () => {
    const surface = loadSurface(index);
    const anchors = path ? loadAnchors(path) : lender.lend(surface);
    if (anchors) return { surface, anchors };
    const cause = `it has no anchors: ${anchorsNameOf(surfaces[index])} is not beside it`;
    throw new InputError(`${cause}. Write that file, or name a surface with the same face list and with anchors too`);
  });
}
