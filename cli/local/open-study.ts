import { dirname, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { checkFileSize } from "../../core/formats/limits.ts";
import { readModel } from "../../core/formats/read-model.ts";
import type { Model } from "../../core/splines/model.ts";
import { checkStudy } from "../../core/study/check-study.ts";
import { nameCases } from "../../core/study/names.ts";
import { withPlace } from "../../core/study/place.ts";
import { checkStudySize, readStudy } from "../../core/study/read-study.ts";
import type { Study, StudyInput } from "../../core/study/schema.ts";
import type { Case } from "../../core/study/solve-cases.ts";
import { readInput } from "../files.ts";
import { findModels } from "./find-models.ts";
import { inputsIn, stemsOf } from "./own-files.ts";

export interface OpenStudy {
  /** What messages call the study. */
  title: string;
  study: Study;
  cases: Case[];
  /** The folded names of the inputs that lie in the folder for the results. */
  spared: string[];
}

async function loadModel(path: string): Promise<Model> {
  // One blocking read costs less than the five steps of an asynchronous one. Results and signals get their turn first.
  await setImmediate();
  return readModel(readInput(path, checkFileSize));
}

/** Checks a study and finds its models, named so that results in `out` replace none of them. */
export function openStudy(source: string | StudyInput, out?: string): OpenStudy {
  const title = typeof source === "string" ? source : "the study";
  const path = typeof source === "string" ? resolve(source) : undefined;
  return withPlace(title, () => {
    const study = path ? readStudy(readInput(path, checkStudySize)) : checkStudy(source);
    const models = findModels([study.models].flat(), path ? dirname(path) : process.cwd(), path);
    const inputs = [...models.map((model) => model.path), ...(path ? [path] : [])];
    const files = models.map((model) => model.file);
    const spared = out === undefined ? [] : inputsIn(inputs, out);
    const names = nameCases(files, stemsOf(spared));
    const cases = names.map((name, index) => ({ ...name, load: () => loadModel(models[index].path) }));
    return { title, study, cases, spared };
  });
}
