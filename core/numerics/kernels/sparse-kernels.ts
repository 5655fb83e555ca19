export type SparseKernels = object;
