/** A byte offset in the kernels' memory. Counts and strides are in numbers, not bytes. */
export type Address = number;
