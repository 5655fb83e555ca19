import { existsSync, readFileSync, statSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { InputError } from "../core/base/errors.ts";
import { isResultFile } from "./own-files.ts";

/** What a folder stands for. */
const MODEL_FILES = "*.{xml,txt,mesh,g2}";
/** What it stands for where it holds none of those. */
const SOLID_FILES = "*.{step,stp,iges,igs,stl,obj,ply,off}";

/** For each entry of `models` that is in S3, the objects that it matches. */
export type RemoteFiles = ReadonlyMap<string, string[]>;

export const isRemote = (name: string): boolean => /^s3:\/\//i.test(name);

export interface ModelFile {
  path: string;
  /** For messages: relative where the study's entry is, and with / between folders. */
  file: string;
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** Folders that exist are taken by their names, so that brackets in them are not read as a pattern. */
function splitPattern(entry: string, base: string, inFolder: string): { folder: string; pattern: string } {
  const parts = entry.split("/");
  for (let count = parts.length; count > 0; count--) {
    const folder = resolve(base, `${parts.slice(0, count).join("/")}/`);
    if (isFolder(folder)) return { folder, pattern: parts.slice(count).join("/") || inFolder };
  }
  return { folder: base, pattern: entry };
}

function expand(entry: string, base: string, inFolder: string, studyPath?: string): string[] {
  const slashed = entry.replaceAll("\\", "/");
  const named = [entry, slashed].map((each) => resolve(base, each)).find((path) => existsSync(path) && !isFolder(path));
  if (named) return [named];
  const { folder, pattern } = splitPattern(slashed, base, inFolder);
  const found = globSync(pattern, { cwd: folder, absolute: true, caseSensitiveMatch: false, expandDirectories: false });
  const wantsSolutions = /\.solution\.xml$/i.test(pattern);
  const paths = found
    .sort()
    .map((path) => resolve(path))
    .filter((path) => path !== studyPath && (wantsSolutions || !isResultFile(path)));
  // A folder of CAD files often has a note in a .txt file beside them.
  if (pattern === MODEL_FILES && paths.every((path) => /\.txt$/i.test(path))) {
    const solids = globSync(SOLID_FILES, { cwd: folder, absolute: true, caseSensitiveMatch: false }).sort();
    const isSplineText = (path: string): boolean =>
      /^[1-3]\s/.test(
        readFileSync(path, "latin1")
          .replace(/^\s*#.*$/gm, "")
          .trimStart(),
      );
    if (solids.length > 0 && !paths.some(isSplineText)) return solids.map((path) => resolve(path));
  }
  if (paths.length > 0) return paths;
  const cause = found.length > 0 ? "matches only the study and its results" : "matches no file";
  const sought = isDynamicPattern(pattern) ? `${pattern} in ${folder}` : resolve(folder, pattern);
  throw new InputError(`models: "${entry}" ${cause}. Paths are relative to the study: looked for ${sought}`);
}

/** The files that a study's `models` name, each once: in the order of the entries, and by name within one. */
export function findModels(
  entries: string[],
  base: string,
  studyPath?: string,
  inFolder = MODEL_FILES,
  remote?: RemoteFiles,
): ModelFile[] {
  const found = new Map<string, ModelFile>();
  for (const entry of entries) {
    if (isRemote(entry)) {
      const files = remote?.get(entry);
      if (!files)
        throw new InputError(
          `models: "${entry}" is in S3, which only a fleet reads. Use isofleet submit, or download the files`,
        );
      for (const file of files) if (!found.has(file)) found.set(file, { path: file, file });
      continue;
    }
    for (const path of expand(entry, base, inFolder, studyPath)) {
      const file = (isAbsolute(entry) ? path : relative(base, path)).replaceAll(sep, "/");
      if (!found.has(path)) found.set(path, { path, file });
    }
  }
  return [...found.values()];
}

/** Expands folders and patterns, which not every shell does. An entry that matches nothing fails when it is read. */
export function expandArguments(entries: string[], inFolder = MODEL_FILES): string[] {
  const files = entries.flatMap((entry) => {
    try {
      return findModels([entry], process.cwd(), undefined, inFolder).map(({ file }) => file);
    } catch (error) {
      if (error instanceof InputError) return [entry];
      throw error;
    }
  });
  return [...new Set(files)];
}
