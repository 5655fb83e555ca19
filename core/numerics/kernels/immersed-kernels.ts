export type ImmersedKernels = object;
