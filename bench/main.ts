import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { Command } from "commander";
import { globSync } from "tinyglobby";
import { writeFigures } from "./command.ts";
import { benchElasticity, type ElasticOptions } from "./elasticity.ts";
import { benchFamily } from "./family.ts";
import { benchKernels } from "./kernels.ts";
import { benchPaper } from "./paper.ts";
import { benchSizes } from "./sizes.ts";
import { benchSmall } from "./small.ts";
import { benchSolids, type SolidOptions } from "./solids.ts";
import { benchToAccuracy } from "./to-accuracy.ts";
import { benchVersus } from "./versus.ts";

interface FamilyOptions {
  models?: string;
  members: number;
  degree: number;
  refine: number;
  peer?: string[];
}

const program = new Command("npm run bench --").option("--threads <count>", "threads", Number, availableParallelism());
const fromCaller = (path: string): string => resolve(process.env.INIT_CWD ?? "", path);
const threads = (): number => program.opts().threads;

program
  .command("family", { isDefault: true })
  .description("the time of each stage on one family, against plainer ways and peers")
  .option("--models <folder>", "a family of your own, in place of generated figures")
  .option("--members <count>", "models to solve", Number, 6)
  .option("--degree <degree>", "of the solution", Number, 3)
  .option("--refine <times>", "halvings of each span", Number, 3)
  .option("--peer <name=command...>", "another solver to time: see docs/performance.md")
  .action(({ models: folder, members, degree, refine, peer = [] }: FamilyOptions) => {
    const models = folder
      ? globSync("*.{xml,txt,mesh,g2}", { cwd: fromCaller(folder), absolute: true })
          .sort()
          .slice(0, members)
      : writeFigures(members, degree);
    if (models.length === 0) program.error(`${folder} holds no model`);
    benchFamily({ models, degree, refine, threads: threads() }, peer);
  });
program
  .command("elasticity")
  .description("stress against heat and peers, and on slender and thin parts")
  .option("--refine <times>", "halvings of each span, on the finest mesh", Number, 3)
  .option("--peer <name=command...>", "another solver to time: see docs/performance.md")
  .option("--peer-refine <times>", "halvings of each span, for peers", Number, 2)
  .action((options: ElasticOptions) => benchElasticity(options, threads()));
program
  .command("solids")
  .description("CAD parts from file to row, and how time and memory grow")
  .option("--cases <folder>", "folders that each hold a study.yaml, in place of generated heat sinks", fromCaller)
  .option("--peer <name=command>", "another solver to time on each of --cases: see docs/performance.md")
  .action((options: SolidOptions) => benchSolids(options, threads()));
program
  .command("to-accuracy")
  .description("the time to 1% for a whole family, against peers on their cheapest mesh")
  .option("--members <count>", "models to solve", Number, 100)
  .option("--peer <name=command...>", "another solver to time: see docs/performance.md")
  .action(({ members, peer = [] }: FamilyOptions) => benchToAccuracy(members, peer, threads()));
program
  .command("versus")
  .description("full solves against another build of isofleet")
  .argument("<script>", "its dist/cli/main.js", fromCaller)
  .action((script: string) => benchVersus(script, threads()));
program.command("kernels").description("each hot kernel against this machine's limits").action(benchKernels);
program
  .command("small")
  .description("models a second at about 5,000 unknowns")
  .action(() => benchSmall(threads()));
program
  .command("sweep")
  .description("a sweep of 1,000 and 10,000 shapes with a reduced model, against full solves")
  .action(async () => (await import("./sweep.ts")).benchSweep(threads()));
program
  .command("paper")
  .description("the paper's table of assembly without and with reuse")
  .action(() => benchPaper(threads()));
program
  .command("sizes")
  .description("whole solves, up to the paper's largest sizes")
  .option("--plot <file>", "write time against unknowns as SVG")
  .action(({ plot }: { plot?: string }) => benchSizes(threads(), plot));
program
  .command("accuracy")
  .description("what choosing and checking meshes costs a family")
  .action(async () => (await import("./accuracy.ts")).benchAccuracy());
program
  .command("fleet")
  .description("an emulated fleet's requests, memory and rate, against their targets")
  .option("--many <models>", "one run of this many tiny models instead", Number)
  .action(async ({ many }: { many?: number }) => {
    const { benchFleet, benchManyModels } = await import("./fleet.ts");
    await (many ? benchManyModels(many) : benchFleet());
  });

console.log(`Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model}`);
await program.parseAsync();
