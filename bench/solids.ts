import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { writeStep } from "../core/formats/solids/step-writer.ts";
import { extrudedSink } from "../core/geometry/shapes/polyhedra.ts";
import { folder, median, type TimedRun, timeStudy, timeStudyFile } from "./command.ts";
import { splitPeer } from "./peer.ts";
import { count, megabytes, percent, printHeader, printRow, seconds, times } from "./print.ts";

export interface SolidOptions {
  /** Each folder in it has a `study.yaml`. */
  cases?: string;
  peer?: string;
}

const NO_FILES = { fields: false, report: false };
const COOLED = { on: "all", convection: { coefficient: 25, ambient: 20 } };
const CHIP = { region: "z < 1e-3 and abs(x) < 5 and abs(y) < 5" };
const SINK_STUDIES = {
  heat: [COOLED, { on: CHIP, power: 5 }],
  elasticity: [
    { on: { region: "z < 1e-3 and abs(x) > 16" }, displacement: 0 },
    { on: CHIP, force: [0, 0, 200] },
  ],
};

function save(name: string, content: string): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function sinkStudies(): Map<string, string> {
  const studies = [6, 10, 16].flatMap((fins) => {
    const models = save(`sink-${fins}.step`, writeStep([extrudedSink({ fins, height: 20 })]));
    return Object.entries(SINK_STUDIES).map(([type, boundary]) => {
      const study = { models, physics: { type, material: "aluminium-6061" }, boundary, output: NO_FILES };
      return [`${fins} fins, ${type}`, save(`${type}-${fins}.json`, JSON.stringify(study))] as const;
    });
  });
  return new Map(studies);
}

/** An OBJ file of a ring whose thickness waves, with about this many triangles. */
function wavyRing(triangles: number): string {
  const across = Math.round(Math.sqrt(triangles / 8));
  const [along, vertices, faces]: [number, string[], string[]] = [4 * across, [], []];
  const numberOf = (i: number, j: number): number => 1 + (i % along) * across + (j % across);
  for (let i = 0; i < along; i++) {
    for (let j = 0; j < across; j++) {
      const [round, about] = [(2 * Math.PI * i) / along, (2 * Math.PI * j) / across];
      const radius = 6 + 2 * Math.sin(5 * round);
      const reach = 20 + radius * Math.cos(about);
      vertices.push(`v ${reach * Math.cos(round)} ${reach * Math.sin(round)} ${radius * Math.sin(about)}`);
      faces.push(`f ${numberOf(i, j)} ${numberOf(i + 1, j)} ${numberOf(i + 1, j + 1)} ${numberOf(i, j + 1)}`);
    }
  }
  return [...vertices, ...faces].join("\n");
}

function benchGrowth(threads: number): void {
  const columns = ["Triangles", "Unknowns", "The command", "Peak memory", "Against the first: time, memory"];
  printHeader("Heat in a wavy ring, on fixed meshes", ...columns);
  let first: TimedRun | undefined;
  for (const [triangles, refine] of [
    [50_000, 1],
    [500_000, 1],
    [50_000, 2],
    [50_000, 3],
  ]) {
    const models = save("ring.obj", wavyRing(triangles));
    const study = { models, physics: { source: 1 }, boundary: [COOLED], discretization: { refine }, output: NO_FILES };
    const run = timeStudy(study, threads);
    first ??= run;
    const growth = `${times(run.seconds / first.seconds)}, ${times(run.peakBytes / first.peakBytes)}`;
    printRow(count(triangles), count(run.rows[0].dofs), seconds(run.seconds), megabytes(run.peakBytes), growth);
  }
}

/** The mean over a study's models. Nothing where the peer gives no time. */
function peerSeconds(peer: string, study: string): number | undefined {
  try {
    const output = execSync(`${splitPeer(peer).command} ${JSON.stringify(dirname(study))}`, { stdio: "pipe" });
    const rows = output.toString().match(/^\{.*/gm) ?? [];
    return rows.reduce((sum, row) => sum + JSON.parse(row).seconds / rows.length, 0) || undefined;
  } catch {
    return undefined;
  }
}

/** Whole commands, from the file to the row, under accuracy control. */
export function benchSolids({ cases, peer }: SolidOptions, threads: number): void {
  const found = cases && globSync("*/study.yaml", { cwd: cases, absolute: true }).sort();
  const studies = found ? new Map(found.map((study) => [basename(dirname(study)), study])) : sinkStudies();
  const columns = ["Unknowns", "Estimated error", "A part", "Peak memory", ...(peer ? [splitPeer(peer).name] : [])];
  printHeader(`Solids to 1%, ${threads} threads, with start-up`, "", ...columns);
  const results = [...studies].flatMap(([name, study]) => {
    const { rows, seconds: whole, peakBytes } = timeStudyFile(study, threads, { mayFail: true });
    const [row] = rows;
    if (rows.some(({ status }) => status !== "ok")) {
      printRow(name, "refused");
      return [];
    }
    const [own, other] = [whole / rows.length, peer ? peerSeconds(peer, study) : undefined];
    const figures = [count(row.dofs), percent(row.estimatedError ?? 0), seconds(own), megabytes(peakBytes)];
    printRow(name, ...figures, ...(peer ? [other ? seconds(other) : "none"] : []));
    return { kind: "maxDisplacement" in row ? "Elasticity" : "Heat", own, other, peakBytes };
  });
  printHeader("Over the parts", "", "Studies", "Median", "Slowest", "Most memory", "The peer's median");
  for (const kind of new Set(results.map((result) => result.kind))) {
    const some = results.filter((result) => result.kind === kind);
    const [own, others] = [some.map((each) => each.own), some.flatMap(({ other }) => other ?? [])];
    const memory = megabytes(Math.max(...some.map(({ peakBytes }) => peakBytes)));
    printRow(
      kind,
      some.length,
      seconds(median(own)),
      seconds(Math.max(...own)),
      memory,
      others.length > 0 ? seconds(median(others)) : "",
    );
  }
  benchGrowth(threads);
}
