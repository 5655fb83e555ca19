import { timeStudy, writeFigures } from "./command.ts";
import { timePeer } from "./peer.ts";
import { count, percent, printHeader, printRow, seconds, times } from "./print.ts";

const ACCURACY = 0.01;
const HELD = {
  physics: { type: "heat", source: 1 },
  boundary: [{ on: "all", temperature: 0 }],
  output: { fields: false, report: false },
};
/** The meshes that a peer may choose from, by their number of unknowns. */
const MESHES = [0, 1, 2, 3].flatMap((refine) => [2, 3].map((degree) => ({ degree, refine })));

/** The time to 1% for a whole family. A peer is told the cheapest mesh on which its energies are that close, for nothing. */
export function benchToAccuracy(members: number, peers: string[], threads: number): void {
  const models = writeFigures(members, 3);
  const exact = timeStudy({ ...HELD, models, discretization: { degree: 4, refine: 3 } }, threads).rows;
  const worstOf = (rows: { energy?: number }[]): number =>
    Math.max(...rows.map(({ energy }, member) => Math.abs(Number(energy) / exact[member].energy - 1)));
  const title = `${members} figures with a source and a held skin, to ${percent(ACCURACY)}`;
  printHeader(title, "", "Mesh", "Unknowns", "Largest error in energy", "The command");
  const own = timeStudy({ ...HELD, models }, threads);
  printRow("isofleet", "its own choice", count(own.rows[0].dofs), percent(worstOf(own.rows)), seconds(own.seconds));
  for (const peer of peers) {
    for (const mesh of MESHES) {
      const run = timePeer(peer, { ...mesh, models, threads, tolerance: 1e-4 }, { problem: "held" });
      if (!(worstOf(run.rows) <= ACCURACY)) continue;
      const time = `${seconds(run.seconds)} (${times(run.seconds / own.seconds)})`;
      const where = `degree ${mesh.degree}, refine ${mesh.refine}`;
      printRow(run.name, where, count(run.rows[0].dofs), percent(worstOf(run.rows)), time);
      break;
    }
  }
}
