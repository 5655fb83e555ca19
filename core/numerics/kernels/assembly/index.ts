// AssemblyScript. What each kernel does is written once, on the `Kernels` interface in ../kernels.ts.

export * from "./elastic";
export * from "./immersed";
export { metric } from "./metric";
export { multiply } from "./multiply";
export * from "./sparse";
export { couplePlanes } from "./stencil";
export { strain } from "./strain";
export { clear, combine, dot, mirror, scale } from "./vector";
