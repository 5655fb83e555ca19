import { once } from "node:events";
import { existsSync, realpathSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../core/base/errors.ts";
import type { FitQuality } from "../core/fitting/fit.ts";
import { FitPool } from "../core/fitting/pool/fit-pool.ts";
import type { FitResult } from "../core/fitting/pool/request.ts";
import type { FitOptions } from "../core/fitting/template/options.ts";
import { writeFieldsVtu } from "../core/formats/results/vtu.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { type CaseName, nameCases } from "../core/study/cases/names.ts";
import { type FailedRow, failedRow } from "../core/study/cases/row.ts";
import type { ResultFile } from "../core/study/solving/result-files.ts";
import { AtomicFolder } from "./atomic-folder.ts";
import { expandArguments } from "./find-models.ts";
import { isAnchorsFile, loadTemplate, memberLoaders, SURFACE_FILES } from "./fit-files.ts";
import { holds } from "./own-files.ts";

const SUFFIXES = { model: ".xml", volume: ".volume.vtu", partition: ".partition.vtu" };

export interface FitFlags extends FitOptions {
  template: string;
  out: string;
  threads?: number;
  vtu?: boolean;
}

interface FittedRow extends Omit<FailedRow, "status" | "error">, FitQuality {
  status: "ok";
  seconds: number;
  files: string[];
}

export type FitRow = FittedRow | FailedRow;

const pathsOf = ({ stem }: CaseName, out: string): string[] =>
  Object.values(SUFFIXES).map((suffix) => join(out, stem + suffix));

function findSurfaces(entries: string[], { template, out }: FitFlags): CaseName[] {
  const files = expandArguments(entries, SURFACE_FILES).filter(
    (file) => !isAnchorsFile(file) && resolve(file) !== resolve(template),
  );
  if (!files.some((file) => existsSync(file))) {
    throw new InputError(`no surface was found at ${entries.join(", ")}. Name OBJ, STL, PLY or OFF files`);
  }
  const members = nameCases(files);
  const inputs = new Set([template, ...files].filter(existsSync).map((file) => realpathSync.native(file)));
  const clash = members
    .flatMap((member) => pathsOf(member, out))
    .find((path) => existsSync(path) && inputs.has(realpathSync.native(path)));
  if (clash) throw new InputError(`the results would overwrite the input ${clash}. Choose another folder for them`);
  return members;
}

function filesOf({ stem }: CaseName, { model, partition }: FitResult): ResultFile[] {
  const volume = { name: stem + SUFFIXES.model, content: () => writeGismo(model) };
  if (!partition) return [volume];
  return [
    volume,
    { name: stem + SUFFIXES.volume, content: () => writeFieldsVtu(model) },
    { name: stem + SUFFIXES.partition, content: () => partition },
  ];
}

/** An older file beside a newer row would be taken for its result. */
function removeStaleFiles(member: CaseName, row: FitRow, out: string): void {
  const fresh = row.status === "ok" ? row.files.map((name) => join(out, name)) : [];
  for (const path of pathsOf(member, out).filter((each) => !fresh.includes(each))) {
    if (holds(path, path.endsWith(SUFFIXES.model) ? 'generator="isofleet"' : "<VTKFile")) rmSync(path, { force: true });
  }
}

/** The rows of the surfaces that were finished before `signal`. Throws an InputError where nothing can start. */
export async function fitSurfaces(
  entries: string[],
  flags: FitFlags,
  progress: { start(total: number): void; add(row: FitRow): void },
  signal: AbortSignal,
): Promise<FitRow[]> {
  const { out, degree, elements } = flags;
  const setup = { template: loadTemplate(flags.template), options: { degree, elements } };
  const members = findSurfaces(entries, flags);
  const loaders = memberLoaders(members.map(({ file }) => file));
  const pool = new FitPool({ threads: flags.threads });
  const folder = new AtomicFolder(out);
  const rows: FitRow[] = [];

  async function fitMember(member: CaseName, index: number): Promise<FitRow> {
    const request = { ...setup, ...loaders[index]() };
    const result = await (flags.vtu ? pool.fitWithPartition(request) : pool.fit(request));
    const files = filesOf(member, result);
    await folder.write(files);
    const { quality, seconds } = result;
    return {
      name: member.name,
      status: "ok",
      file: member.file,
      warnings: [],
      ...quality,
      seconds,
      files: files.map(({ name }) => name),
    };
  }

  const waiting = members.entries();
  async function fitInTurn(): Promise<void> {
    for (const [index, member] of waiting) {
      const row = await fitMember(member, index).catch((error) => failedRow(member, error));
      if (signal.aborted) return;
      removeStaleFiles(member, row, out);
      rows[index] = row;
      progress.add(row);
    }
  }

  async function fitAll(): Promise<void> {
    await pool.prepare(setup);
    progress.start(members.length);
    // One more than the threads, so that the next surface is in memory when a thread is free.
    await Promise.all(Array.from({ length: pool.threads + 1 }, fitInTurn));
  }

  try {
    await Promise.race([fitAll(), once(signal, "abort")]);
    // Rows arrive out of order, and `filter` passes over the holes.
    return rows.filter(Boolean);
  } finally {
    await Promise.all([pool.close(), folder.close()]);
  }
}
