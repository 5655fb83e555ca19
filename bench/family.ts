import { readFileSync } from "node:fs";
import { compileField } from "../core/base/expression/compile.ts";
import { mapTriple } from "../core/base/triple.ts";
import { readModel } from "../core/formats/splines/read-model.ts";
import { elevateKnots, refineKnots } from "../core/geometry/splines/knots.ts";
import { findTopology } from "../core/geometry/topology/find.ts";
import { OBJECTIVES } from "../core/physics/table.ts";
import { median, type RunSettings, type TimedRun, timeRun, typical, WAVE } from "./command.ts";
import { type PeerRun, timePeer } from "./peer.ts";
import { assemblePlainly } from "./plain-gauss.ts";
import { count, digits, megabytes, percent, printHeader, printRow, seconds, times } from "./print.ts";

/** The seconds of a typical member, and of the whole command. */
interface Stages {
  assemble: number;
  solve: number;
  member: number;
  command?: number;
}

function elapsed(work: () => void): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

function plainAssemblySeconds({ models, degree, refine }: RunSettings): number {
  const problem = { conductivity: compileField(1), source: compileField(`12*${WAVE}`) };
  const { patches } = readModel(readFileSync(models[0]));
  return elapsed(() => {
    for (const patch of patches) {
      assemblePlainly(
        patch,
        mapTriple(patch.axes, (axis) => refineKnots(elevateKnots(axis, degree), refine)),
        problem,
      );
    }
  });
}

function stagesOf(run: TimedRun, reading: number): Stages {
  return {
    assemble: typical(run, (row) => row.seconds.plan + row.seconds.assemble),
    solve: typical(run, (row) => row.seconds.solve),
    member: reading + typical(run, (row) => row.seconds.total),
    command: run.seconds,
  };
}

function peerStages({ rows, seconds: command }: PeerRun, models: number): Stages {
  const later = rows.slice(rows.length > 1 ? 1 : 0);
  const [assemble, solve, member] = (["assemble", "solve", "total"] as const).map((key) =>
    median(later.map((row) => row[key])),
  );
  return { assemble, solve, member, command: rows.length === models ? command : undefined };
}

function printAccuracy(settings: RunSettings): void {
  const [lookup, gauss] = (["lookup", "gauss"] as const).map(
    (method) => timeRun({ ...settings, method, exact: true }).rows,
  );
  const gaps = lookup.map((row, member) =>
    Math.abs(Number(row.relativeL2Error) / Number(gauss[member].relativeL2Error) - 1),
  );
  console.log(
    `\nFirst member: relative L2 error ${lookup[0].relativeL2Error?.toExponential(3)}, energy ${digits(lookup[0].energy, 9)}.`,
    `Over all members, lookup's error is within ${percent(Math.max(...gaps))} of gauss's.`,
  );
}

/** Times each stage on one family, beside the same work without reuse, by Gauss points, and by any peers. */
export function benchFamily(settings: RunSettings, peers: string[]): void {
  const { models, degree, refine, threads } = settings;
  const reading = median(models.map((path) => elapsed(() => findTopology(readModel(readFileSync(path))))));
  const run = timeRun(settings);
  const own = stagesOf(run, reading);
  const [first] = run.rows;
  const title = `${models.length} models of ${count(first.dofs)} unknowns: degree ${degree}, refine ${refine}, ${threads} threads`;
  printHeader(title, "", "Assembly", "Solve", "A model, file to row", "The command", "Iterations");
  const print = (name: string, stages: Partial<Stages>, iterations: number | string = ""): void => {
    const cells = (["assemble", "solve", "member", "command"] as const).map((stage) => {
      const value = stages[stage];
      if (value === undefined) return "";
      return stages === own ? seconds(value) : `${seconds(value)} (${times(value / Number(own[stage]))})`;
    });
    printRow(name, ...cells, iterations);
  };
  print("isofleet", own, Math.max(...run.rows.map((row) => row.iterations)));
  print("`--no-reuse`", stagesOf(timeRun({ ...settings, reuse: false }), reading));
  print("`method: gauss`", stagesOf(timeRun({ ...settings, method: "gauss" }), reading));
  print("`--threads 1`", stagesOf(timeRun({ ...settings, threads: 1 }), reading));
  for (const gradients of [["meanTemperature"], [...OBJECTIVES]]) {
    const { member } = stagesOf(timeRun({ ...settings, gradients }), reading);
    print(`With the gradients of ${gradients.join(", ")}`, { member });
  }
  print("Plain element loop, one thread", { assemble: plainAssemblySeconds(settings) });
  const peerRuns = peers.map((peer) => {
    const peerRun = timePeer(peer, settings);
    print(peerRun.name, peerStages(peerRun, models.length), peerRun.rows[0].iterations);
    return peerRun;
  });
  console.log(
    `\nReading a model and finding its topology: ${seconds(reading)}. The plan: ${seconds(first.seconds.plan)}.`,
    `Peak memory: ${megabytes(run.peakBytes)}.`,
  );
  printAccuracy(settings);
  for (const { name, rows } of peerRuns) {
    console.log(
      `${name}: ${count(rows[0].dofs)} unknowns${rows[0].energy ? `, energy ${digits(rows[0].energy, 9)}` : ""}.`,
    );
  }
}
