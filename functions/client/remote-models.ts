import picomatch from "picomatch";
import { InputError } from "../../core/base/errors.ts";
import { checkFileSize } from "../../core/base/limits.ts";
import { withPlace } from "../../core/base/place.ts";
import { checkStudySize, readStudy } from "../../core/study/reading/read-study.ts";
import type { Study } from "../../core/study/schema/schema.ts";
import { readInput } from "../../runner/files.ts";
import { isRemote } from "../../runner/find-models.ts";
import { type OpenStudy, openStudy } from "../../runner/open-study.ts";
import type { S3Store } from "../../shared-cache/s3-store.ts";
import { Inputs, splitAddress } from "../run/inputs.ts";

/** An entry is an object or a pattern. Letter case counts only before the first wildcard. */
async function expand(entry: string, fleetStore: S3Store): Promise<string[]> {
  const { bucket, key } = splitAddress(entry);
  const example = "as in s3://my-bucket/models/*.xml";
  if (bucket === "" || key === "") throw new InputError(`models: "${entry}" needs a bucket and a pattern, ${example}`);
  const { base, glob } = picomatch.scan(key);
  const folder = base && `${base}/`;
  const sizes = await fleetStore.sibling(bucket).sizes(glob ? folder : key);
  const matches = glob ? picomatch(glob, { nocase: true }) : (): boolean => false;
  const named = sizes.has(key) ? [key] : [...sizes.keys()].filter((each) => matches(each.slice(folder.length)));
  // The console makes an empty object for each folder.
  const keys = named.filter((each) => !each.endsWith("/")).sort();
  if (keys.length === 0)
    throw new InputError(`models: "${entry}" matches no object. Name one, or a pattern ${example}`);
  for (const each of keys) withPlace(`models: s3://${bucket}/${each}`, () => checkFileSize(sizes.get(each) ?? 0));
  return keys.map((each) => `s3://${bucket}/${each}`);
}

/** The study as far as its keys go. `openStudy` reports its faults. */
function peek(path: string): Study | undefined {
  let study: Study | undefined;
  try {
    readStudy(readInput(path, checkStudySize), (checked) => (study = checked));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return study;
}

/** Opens a study whose models may be in S3. Those are only listed, and `reach` is called only if there are any. */
export async function openWithRemote(
  path: string,
  out: string | undefined,
  reach: () => Promise<S3Store>,
): Promise<OpenStudy> {
  const { models = [], template } = peek(path) ?? {};
  const entries = [models].flat().filter(isRemote);
  if (entries.length === 0) return openStudy(path, out);
  if (template !== undefined) {
    throw new InputError(`${path}: models: surfaces that are to be fitted cannot be read from S3. Download them`);
  }
  const store = await reach();
  const remote = new Map<string, string[]>();
  for (const entry of entries) remote.set(entry, await expand(entry, store));
  const open = openStudy(path, out, remote);
  // On a disk the first such file sets the unit.
  const cad = open.study.units?.length
    ? undefined
    : open.cases.find(({ file }) => /\.(ste?p|ige?s)$/i.test(file) && isRemote(file));
  if (cad) throw new InputError(`${path}: set units.length, since ${cad.file} is a CAD file in S3`);
  const inputs = new Inputs(store, (bucket) => store.sibling(bucket));
  return {
    ...open,
    read: async (file) => (isRemote(file) ? { bytes: await inputs.readRemote(file) } : open.read(file)),
  };
}
