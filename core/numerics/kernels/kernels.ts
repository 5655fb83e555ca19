import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Address } from "./address.ts";
import type { ElasticKernels } from "./elastic-kernels.ts";
import type { ImmersedKernels } from "./immersed-kernels.ts";
import type { SparseKernels } from "./sparse-kernels.ts";

export interface Kernels extends ElasticKernels, ImmersedKernels, SparseKernels {
  /** C = A B, or C += A B. The rows of B and C are contiguous, and `depth` is at least 1. */
  multiply(
    rows: number,
    columns: number,
    depth: number,
    a: Address,
    aRowStride: number,
    aColumnStride: number,
    b: Address,
    bRowStride: number,
    c: Address,
    cRowStride: number,
    accumulate: boolean,
  ): void;
  /**
   * y += H xOther and yOther += Hᵀ x, for the block H of a stencil that couples two planes. `neighbours` holds two
   * integers a line: the range of lines that it is coupled to. It reads, but does not use, up to `band` numbers past
   * the end of `xOther`, which must be finite.
   */
  couplePlanes(
    band: number,
    lineLength: number,
    lines: number,
    neighbours: Address,
    entries: Address,
    x: Address,
    y: Address,
    xOther: Address,
    yOther: Address,
  ): void;
  /**
   * From nine arrays of tangents (∂u, ∂v, ∂w of x, y, z), writes |J| and, unless `tensor` is 0, the six arrays
   * uu, vv, ww, uv, uw, vw of scale · |J| DF⁻¹ DF⁻ᵀ.
   */
  metric(count: number, tangents: Address, volumes: Address, tensor: Address, scale: number): void;
  /**
   * Differentiates weight · |J| (density - k ∇T·∇M) by the nine tangents, into `out`. `first` and `second` hold ∂u, ∂v
   * and ∂w of T and M. `scalars` holds weight, k and density, and is left with the derivatives by density and by k in
   * the first and the last array.
   */
  strain(count: number, tangents: Address, first: Address, second: Address, scalars: Address, out: Address): void;
  /**
   * Writes even + odd and even - odd of each row to the two rows of `out` that `targets` names, with two integers a row.
   * `length` is even.
   */
  mirror(rows: number, length: number, even: Address, odd: Address, targets: Address, out: Address): void;
  dot(count: number, a: Address, b: Address): number;
  /** out = a + factor · b. */
  combine(count: number, out: Address, a: Address, factor: number, b: Address): void;
  /** out = a · b, entry by entry. */
  scale(count: number, out: Address, a: Address, b: Address): void;
  clear(count: number, out: Address): void;
}

export const addressOf = (array: Float64Array, index = 0): Address => array.byteOffset + 8 * index;

/** A file that the build writes to dist/engine, found through the `imports` of package.json. */
export const engineFile = (name: string): string => createRequire(import.meta.url).resolve(`#engine/${name}`);

/** Compiles the build with fused multiply-add where the runtime has relaxed SIMD, and else the plain SIMD one. */
export function compileKernels(): WebAssembly.Module {
  const fused = readFileSync(engineFile("kernels-fused.wasm"));
  return new WebAssembly.Module(WebAssembly.validate(fused) ? fused : readFileSync(engineFile("kernels.wasm")));
}

export function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
}
