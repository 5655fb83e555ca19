import { closeSync, existsSync, openSync, readSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { foldName } from "../../core/study/names.ts";
import { RESULT_SUFFIXES } from "../../core/study/solve-case.ts";
import { SUMMARY_CSV, SUMMARY_JSON } from "../../report/summary.ts";

/** The name and the start of each kind of file that a run writes. */
const RESULT_MARKS: [RegExp, RegExp][] = [
  [/\.solution\.xml$/, /generator="isofleet"/],
  [/\.vtu$/, /<VTKFile/],
  [/\.mtx$/, /^%%MatrixMarket/],
  [/^summary\.json$/, /^\{"formatVersion"/],
  [/^summary\.csv$/, /^name,status/],
];

function startOf(path: string): string {
  const start = Buffer.alloc(200);
  try {
    const descriptor = openSync(path, "r");
    readSync(descriptor, start);
    closeSync(descriptor);
  } catch {
    // Then it counts as a model, and its row says why it cannot be read.
  }
  return start.toString();
}

/** Whether a run wrote this file. The content decides too, since a user's model may have any name. */
export function isResultFile(path: string): boolean {
  return RESULT_MARKS.some(([name, start]) => name.test(basename(path)) && start.test(startOf(path)));
}

/** The stems whose result files in `out` would replace one of the `inputs`, be it a link or what a link leads to. */
export function stemsOfInputs(inputs: string[], out: string): string[] {
  if (!existsSync(out)) return [];
  const folder = realpathSync.native(out);
  const names = inputs
    .flatMap((path) => [join(realpathSync.native(dirname(path)), basename(path)), realpathSync.native(path)])
    .filter((path) => dirname(path) === folder)
    .map((path) => foldName(basename(path)));
  const clash = names.find((name) => name === SUMMARY_JSON || name === SUMMARY_CSV);
  if (clash)
    throw new InputError(`the results would overwrite the input ${join(out, clash)}. Choose another folder for them`);
  return names.flatMap((name) =>
    RESULT_SUFFIXES.filter((suffix) => name.endsWith(suffix)).map((suffix) => name.slice(0, -suffix.length)),
  );
}
