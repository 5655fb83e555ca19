export type ElasticKernels = object;
