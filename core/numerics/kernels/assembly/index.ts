// AssemblyScript. What each kernel does is written once, on the `Kernels` interface in ../kernels.ts.
export { metric } from "./metric";
export { multiply } from "./multiply";
export { couplePlanes } from "./stencil";
export { strain } from "./strain";
export { clear, combine, dot, mirror, scale } from "./vector";
