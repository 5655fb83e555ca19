import { dirname, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../core/base/errors.ts";
import { checkFileSize } from "../core/base/limits.ts";
import { withPlace } from "../core/base/place.ts";
import { type Case, casesOf } from "../core/study/cases/expand.ts";
import type { Source } from "../core/study/family/member-source.ts";
import { checkStudy } from "../core/study/reading/check-study.ts";
import { checkStudySize, readStudy } from "../core/study/reading/read-study.ts";
import type { Study, StudyInput } from "../core/study/schema/schema.ts";
import { readInput } from "./files.ts";
import { findModels, type ModelFile } from "./find-models.ts";
import { isAnchorsFile, loadTemplate, memberLoaders, SURFACE_FILES } from "./fit-files.ts";
import { inputsIn, stemsOf } from "./own-files.ts";

export interface OpenStudy {
  /** What messages call the study. */
  title: string;
  /** What its paths are relative to. */
  folder: string;
  study: Study;
  cases: Case[];
  /** Reads the file of a case. */
  read(file: string): Promise<Source>;
  /** The folded names of the inputs that lie in the folder for the results. */
  spared: string[];
}

function findInputs({ models, template }: Study, folder: string, path?: string): ModelFile[] {
  if (template === undefined) return findModels([models].flat(), folder, path);
  const found = findModels([models].flat(), folder, path, SURFACE_FILES);
  return found.filter((each) => !isAnchorsFile(each.path) && each.path !== resolve(folder, template));
}

function readersOf(paths: string[], folder: string, templateFile?: string): (() => Source)[] {
  if (templateFile === undefined) return paths.map((path) => () => ({ bytes: readInput(path, checkFileSize) }));
  const template = loadTemplate(resolve(folder, templateFile), templateFile);
  return memberLoaders(paths).map((load) => () => {
    const { surface, anchors } = load();
    return { bytes: surface, fitting: { anchors, template } };
  });
}

/** Checks a study and finds its cases, named so that results in `out` replace none of its files. */
export function openStudy(source: string | StudyInput, out?: string): OpenStudy {
  const title = typeof source === "string" ? source : "the study";
  const path = typeof source === "string" ? resolve(source) : undefined;
  const folder = path ? dirname(path) : process.cwd();
  return withPlace(title, () => {
    const study = path ? readStudy(readInput(path, checkStudySize)) : checkStudy(source);
    const models = findInputs(study, folder, path);
    if (models.length === 0) throw new InputError("models: these are only anchors or the template. Name the surfaces");
    const paths = models.map((model) => model.path);
    const readers = new Map(
      readersOf(paths, folder, study.template).map((reader, index) => [models[index].file, reader]),
    );
    const others = [path, study.template && resolve(folder, study.template)].flatMap((other) => other ?? []);
    const spared = out === undefined ? [] : inputsIn([...paths, ...others], out);
    const read = async (file: string): Promise<Source> => {
      // One blocking read costs less than the five steps of an asynchronous one. Results and signals get their turn first.
      await setImmediate();
      return (readers.get(file) as () => Source)();
    };
    return { title, folder, study, cases: casesOf(study, [...readers.keys()], stemsOf(spared)), read, spared };
  });
}
