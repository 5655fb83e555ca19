import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { uniformKnots } from "../core/geometry/splines/knots.ts";
import { createMemory } from "../core/numerics/kernels/heap.ts";
import { addressOf, compileKernels, instantiateKernels } from "../core/numerics/kernels/kernels.ts";
import { Team } from "../core/numerics/threads/team.ts";
import { buildAxis } from "../core/spaces/patches/plan/axis.ts";
import { padded } from "../core/spaces/patches/plan/plan.ts";
import { compileBothWays } from "../scripts/build-kernels.ts";
import { digits, percent, printHeader, printRow } from "./print.ts";

/** Far more than any cache holds. */
const STREAM = 50e6;

/** The best of many short timings, in units of `amount` a second. */
function rateOf(amount: number, work: () => void): number {
  const repeats = Math.ceil(2e7 / amount);
  let best = Infinity;
  for (const end = performance.now() + 700; performance.now() < end; ) {
    const start = performance.now();
    for (let repeat = 0; repeat < repeats; repeat++) work();
    best = Math.min(best, performance.now() - start);
  }
  return (1000 * amount * repeats) / best;
}

async function peakRate(memory: WebAssembly.Memory): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "isofleet-peak-"));
  const files = await compileBothWays("bench/assembly/peak.ts", join(folder, "peak"));
  const builds = files.map((file) => readFileSync(file)).filter((bytes) => WebAssembly.validate(bytes));
  rmSync(folder, { recursive: true });
  const rates = builds.map((bytes) => {
    const { spin } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports;
    return rateOf(24e4, () => (spin as (rounds: number, seed: number) => number)(1e4, 0.5));
  });
  return Math.max(...rates);
}

/** The hot kernels on one thread, in the shapes of the cubic benchmark, against what this machine can do at all. */
export async function benchKernels(): Promise<void> {
  const memory = createMemory();
  const team = new Team(instantiateKernels(compileKernels(), memory), memory);
  const { kernels } = team;
  const [stream, ...small] = team
    .allocateAll([STREAM, 20_000, 20_003, 20_007])
    .map((array) => addressOf(array.fill(0.5)));
  const peak = await peakRate(memory);
  const bandwidth = rateOf(8 * STREAM, () => kernels.dot(STREAM / 2, stream, stream + 4 * STREAM));
  const limits = `${digits(peak / 1e9)} billion multiply-adds a second on two lanes, and reads ${digits(bandwidth / 1e9)} GB/s`;
  printHeader(
    `One thread does ${limits}`,
    "Kernel",
    "Billion multiply-adds a second",
    "Share of that rate",
    "Share of the bandwidth",
  );
  const print = (name: string, rate: number, bytesEach?: number): void =>
    printRow(name, digits(rate / 1e9), percent(rate / peak), bytesEach ? percent((rate * bytesEach) / bandwidth) : "");
  const products = {
    "Contraction along v": [32, 80, 30],
    "Contraction along w": [7, 80, 30],
    "Change of basis": [19, 380, 19],
    "Sampling the geometry": [10, 20, 4],
  };
  for (const [name, [rows, columns, depth]] of Object.entries(products)) {
    const multiply = (): void =>
      kernels.multiply(rows, columns, depth, small[0], 1, rows, small[1], columns, small[2], columns, false);
    print(name, rateOf(rows * columns * depth, multiply));
  }
  for (const degree of [2, 3, 4]) {
    const { size, neighbours, firstPair } = buildAxis(uniformKnots(degree, 2), degree, 3);
    const lines = team.scratch.placeIntegers(neighbours);
    const [block, far] = [firstPair[size] * padded(size) * (degree + 1), 8 * size * padded(size)];
    let next = 0;
    const couple = (): void => {
      next = next + 2 * block < STREAM ? next + block : 0;
      kernels.couplePlanes(
        degree + 1,
        padded(size),
        size,
        lines,
        stream + 8 * next,
        small[0],
        small[1],
        small[0] + far,
        small[1] + far,
      );
    };
    print(`Stencil product, degree ${degree}, from memory`, rateOf(2 * block, couple), 4);
  }
}
