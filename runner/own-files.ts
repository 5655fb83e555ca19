import { closeSync, existsSync, openSync, readSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { MAX_FILE_BYTES } from "../core/base/limits.ts";
import { foldName } from "../core/study/cases/names.ts";
import { stemOfResult } from "../core/study/solving/result-files.ts";
import { REPORT_HTML } from "../report/input.ts";
import { SUMMARY_CSV, SUMMARY_JSON } from "../report/summary.ts";

/** The name of each kind of file that a run writes, and words that are in it. */
const RESULT_MARKS: [RegExp, string][] = [
  [/\.solution\.xml$/, '<coefs geoDim="1">'],
  [/\.vtu$/, "<VTKFile"],
  [/\.pvd$/, "<VTKFile"],
  [/\.(geometry|field-[^.]+)\.xml$/, 'generator="isofleet"'],
  [/\.mtx$/, "%%MatrixMarket"],
  [/^summary\.json$/, '{"formatVersion"'],
  [/^summary\.csv$/, "name,status"],
  [/^(report|preview)\.html$/, 'name="generator" content="isofleet"'],
];
const PIECE_BYTES = 2 ** 16;

/** Reads no further than the words. A file that cannot be read counts as a model, so that its row says why. */
export function holds(path: string, words: string): boolean {
  const piece = Buffer.allocUnsafe(PIECE_BYTES + words.length);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let start = 0; start < MAX_FILE_BYTES; start += PIECE_BYTES) {
      const length = readSync(descriptor, piece, 0, piece.length, start);
      if (piece.subarray(0, length).includes(words)) return true;
      if (length < piece.length) break;
    }
    return false;
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Whether a run wrote this file. The content decides too, since a user's model may have any name. */
export function isResultFile(path: string): boolean {
  return RESULT_MARKS.some(([name, words]) => name.test(basename(path)) && holds(path, words));
}

/** The folded names of the `inputs` that lie in `out`, as links or as what links lead to. Results must spare them. */
export function inputsIn(inputs: string[], out: string): string[] {
  if (!existsSync(out)) return [];
  const folder = realpathSync.native(out);
  const names = inputs
    .flatMap((path) => [join(realpathSync.native(dirname(path)), basename(path)), realpathSync.native(path)])
    .filter((path) => dirname(path) === folder)
    .map((path) => foldName(basename(path)));
  const clash = names.find((name) => [SUMMARY_JSON, SUMMARY_CSV, REPORT_HTML].includes(name));
  if (clash)
    throw new InputError(`the results would overwrite the input ${join(out, clash)}. Choose another folder for them`);
  return names;
}

/** The stems whose result files would have one of these names. */
export function stemsOf(names: string[]): string[] {
  return names.filter((name) => stemOfResult(name) !== name).map(stemOfResult);
}
