import type { Triple } from "../core/base/triple.ts";
import { blockModel } from "../core/geometry/shapes/blocks.ts";
import { type RunSettings, type TimedRun, timeRun, typical, writeFigures, writeModel } from "./command.ts";
import { timePeer } from "./peer.ts";
import { count, digits, megabytes, printHeader, printRow, seconds, times } from "./print.ts";

export interface ElasticOptions {
  /** The finest mesh of the family, and the one that peers solve. */
  refine: number;
  peerRefine: number;
  peer?: string[];
}

const DEGREE = 3;
const MEMBERS = 3;
const BODY = { young: 1000, poisson: 0.3, bodyForce: [0.3, -1, 0.2] };
/** The figure's legs are its first two patches. A peer counts sides from 1. */
const SOLES = { patches: [0, 1], side: "v0", number: 3 };

const PARTS: { name: string; size: Triple<number>; blocks: Triple<number>; poisson?: number }[] = [
  { name: "Block, 2 × 2 × 1", size: [2, 2, 1], blocks: [2, 2, 1] },
  { name: "Beam, 100 × 1 × 1", size: [100, 1, 1], blocks: [4, 1, 1] },
  { name: "Plate, 100 × 100 × 1", size: [100, 100, 1], blocks: [2, 2, 1] },
  { name: "Block, Poisson ratio 0.49", size: [2, 2, 1], blocks: [2, 2, 1], poisson: 0.49 },
];

const totalOf = (run: TimedRun): number => typical(run, (row) => row.seconds.total);
const iterationsOf = ({ rows }: TimedRun): number => Math.max(...rows.map((row) => row.iterations));
const stagesOf = (run: TimedRun): string[] =>
  (["assemble", "solve", "total"] as const).map((stage) => seconds(typical(run, (row) => row.seconds[stage])));

function timeStress(settings: RunSettings, on: unknown, poisson = BODY.poisson): TimedRun {
  const physics = { type: "elasticity", ...BODY, poisson };
  return timeRun({ ...settings, problem: { physics, boundary: [{ on, displacement: 0 }] } });
}

function benchPeers(settings: RunSettings, own: TimedRun, peers: string[]): void {
  const title = `The first figure at refine ${settings.refine}`;
  printHeader(title, "", "Unknowns", "Assembly", "Solve", "A model", "Iterations", "Energy");
  const [first] = own.rows;
  printRow("isofleet", count(3 * first.dofs), ...stagesOf(own), first.iterations, digits(first.energy, 7));
  const held = SOLES.patches.map((patch) => ({ patch, side: SOLES.number }));
  for (const peer of peers) {
    const alone = { ...settings, models: settings.models.slice(0, 1) };
    const { name, rows } = timePeer(peer, alone, { physics: "elasticity", ...BODY, held });
    const { dofs, assemble, solve, total, iterations = "", energy = Number.NaN } = rows[0];
    const whole = `${seconds(total)} (${times(total / totalOf(own))})`;
    printRow(name, count(dofs), seconds(assemble), seconds(solve), whole, iterations, digits(energy, 7));
  }
}

function benchParts(threads: number): void {
  const columns = ["Unknowns", "Assembly", "Solve", "A model", "Iterations", "Peak memory"];
  printHeader("Boxes of four patches, clamped at one end", "", ...columns);
  for (const { name, size, blocks, poisson } of PARTS) {
    const model = blockModel({
      blocks,
      degree: 1,
      elements: 1,
      map: (x, y, z) => [size[0] * x, size[1] * y, size[2] * z],
    });
    const models = ["a", "b"].map((copy) => writeModel(`part-${copy}`, model));
    // Rounding keeps the residual of a thin part above the benchmark's tolerance.
    const run = timeStress(
      { models, degree: DEGREE, refine: 3, threads, tolerance: 1e-4 },
      { where: "x < 1e-9" },
      poisson,
    );
    printRow(name, count(3 * run.rows[0].dofs), ...stagesOf(run), iterationsOf(run), megabytes(run.peakBytes));
  }
}

/** Cubic figures that stand on their soles, beside heat on the same meshes and any peers; then slender and thin parts. */
export function benchElasticity({ refine: finest, peerRefine, peer = [] }: ElasticOptions, threads: number): void {
  const models = writeFigures(MEMBERS, DEGREE);
  const soles = SOLES.patches.map((patch) => ({ patch, side: SOLES.side }));
  const columns = ["Assembly", "Solve", "A model", "Iterations", "Peak memory", "Heat", "An unknown, against heat's"];
  printHeader(`Cubic figures under their own weight, ${threads} threads`, "Refine", "Unknowns", ...columns);
  const runs: TimedRun[] = [];
  for (let refine = 1; refine <= finest; refine++) {
    const settings = { models, degree: DEGREE, refine, threads };
    const [run, heat] = [timeStress(settings, soles), totalOf(timeRun(settings))];
    const costs = [megabytes(run.peakBytes), seconds(heat), times(totalOf(run) / 3 / heat)];
    printRow(refine, count(3 * run.rows[0].dofs), ...stagesOf(run), iterationsOf(run), ...costs);
    runs[refine] = run;
  }
  const shared = { models, degree: DEGREE, refine: peerRefine, threads };
  if (peer.length > 0) benchPeers(shared, runs[peerRefine] ?? timeStress(shared, soles), peer);
  benchParts(threads);
}
