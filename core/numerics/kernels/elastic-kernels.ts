import type { Address } from "./address.ts";

export interface ElasticKernels {
  /**
   * From nine arrays of tangents and arrays of Lamé's coefficients, writes the tensor in parameter space that couples
   * component `i` of a test function to component `j` of a displacement: uu, vv, ww, uv, uw and vw of its symmetric
   * part, or with `skew` uv, uw and vw of the rest.
   */
  elasticTensor(
    count: number,
    tangents: Address,
    lambda: Address,
    mu: Address,
    i: number,
    j: number,
    skew: boolean,
    out: Address,
  ): void;
}
