import { dirname, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../core/base/errors.ts";
import { checkFileSize } from "../core/base/limits.ts";
import { withPlace } from "../core/base/place.ts";
import { declaredMetres } from "../core/formats/solids/cad-units.ts";
import type { CaseTable } from "../core/study/cases/case-table.ts";
import { checkTableSize, readCaseTable, withTable } from "../core/study/cases/case-table.ts";
import { type Case, casesOf, fileNamed } from "../core/study/cases/expand.ts";
import type { Source } from "../core/study/family/member-source.ts";
import { checkStudy } from "../core/study/reading/check-study.ts";
import { checkStudySize, readStudy } from "../core/study/reading/read-study.ts";
import type { Study, StudyInput } from "../core/study/schema/schema.ts";
import { describeUnit, LENGTH_UNITS, unitOf } from "../core/study/schema/units.ts";
import { readInput } from "./files.ts";
import type { RemoteFiles } from "./find-models.ts";
import { findModels, isRemote, type ModelFile } from "./find-models.ts";
import { isAnchorsFile, loadTemplate, memberLoaders, SURFACE_FILES } from "./fit-files.ts";
import { inputsIn, stemsOf } from "./own-files.ts";

export interface OpenStudy {
  /** What messages call the study. */
  title: string;
  /** What its paths are relative to. */
  folder: string;
  study: Study;
  cases: Case[];
  /** Reads the file of a case, or the reference. */
  read(file: string): Promise<Source>;
  /** The folded names of the inputs that lie in the folder for the results. */
  spared: string[];
}

const CAD_FILE = /\.(ste?p|ige?s)$/i;

function findInputs({ models, template }: Study, folder: string, path?: string, remote?: RemoteFiles): ModelFile[] {
  if (template === undefined) return findModels([models].flat(), folder, path, undefined, remote);
  const found = findModels([models].flat(), folder, path, SURFACE_FILES, remote);
  return found.filter((each) => !isAnchorsFile(each.path) && each.path !== resolve(folder, template));
}

/** With no unit of length in the study, the first CAD file that can be read sets it. */
function withCadUnit(study: Study, models: ModelFile[]): Study {
  if (study.units?.length || study.template) return study;
  for (const { path, file } of models.filter((each) => CAD_FILE.test(each.path) && !isRemote(each.path))) {
    let metres: number | undefined;
    try {
      metres = declaredMetres(readInput(path, checkFileSize));
    } catch (error) {
      // Its own row will say what is wrong with it.
      if (!(error instanceof InputError)) throw error;
    }
    if (metres === undefined) continue;
    const length = unitOf(metres);
    if (!length)
      throw new InputError(
        `${file} is in ${describeUnit(metres)}. Set units.length to one of ${LENGTH_UNITS.join(", ")}`,
      );
    return { ...study, units: { ...study.units, length }, unitFrom: file };
  }
  return study;
}

function readWithTable(source: string | StudyInput, folder: string): { study: Study; table?: CaseTable } {
  let table: CaseTable | undefined;
  const complete = (study: Study): Study => {
    const { cases } = study;
    if (cases === undefined) return study;
    return withPlace(`cases: ${cases}`, () => {
      table = readCaseTable(readInput(resolve(folder, cases.replaceAll("\\", "/")), checkTableSize));
      return { ...study, parameters: withTable(study.parameters, table) };
    });
  };
  const study =
    typeof source === "string"
      ? readStudy(readInput(resolve(source), checkStudySize), complete)
      : checkStudy(source, undefined, complete);
  return { study, table };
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
export function openStudy(source: string | StudyInput, out?: string, remote?: RemoteFiles): OpenStudy {
  const title = typeof source === "string" ? source : "the study";
  const path = typeof source === "string" ? resolve(source) : undefined;
  const folder = path ? dirname(path) : process.cwd();
  return withPlace(title, () => {
    const { study: given, table } = readWithTable(source, folder);
    const models = findInputs(given, folder, path, remote);
    if (models.length === 0) throw new InputError("models: these are only anchors or the template. Name the surfaces");
    const study = withCadUnit(given, models);
    const files = models.map(({ file }) => file);
    const { reference } = study;
    if (reference !== undefined) {
      const named = models.find((model) => model.path === resolve(folder, reference));
      study.reference = named?.file ?? withPlace("reference", () => fileNamed(reference, files));
    }
    const paths = models.map((model) => model.path);
    const readers = new Map(
      readersOf(paths, folder, study.template).map((reader, index) => [models[index].file, reader]),
    );
    const others = [path, study.template, study.cases].flatMap((other) => (other ? resolve(folder, other) : []));
    const spared = out === undefined ? [] : inputsIn([...paths.filter((each) => !isRemote(each)), ...others], out);
    const read = async (file: string): Promise<Source> => {
      // One blocking read costs less than the five steps of an asynchronous one. Results and signals get their turn first.
      await setImmediate();
      return (readers.get(file) as () => Source)();
    };
    return { title, folder, study, cases: casesOf(study, files, stemsOf(spared), table), read, spared };
  });
}
