type Batch = Float64Array;

/** Fills the first `n` entries of `out` from the operands `a`, `b` and `c`. */
export type Kernel = (out: Batch, n: number, a: Batch, b: Batch, c: Batch) => void;

export interface Operation {
  arity: number;
  /** False where the result jumps or kinks as an operand varies. */
  smooth: boolean;
  run: Kernel;
}

const smooth = (arity: number, run: Kernel): Operation => ({ arity, smooth: true, run });
const rough = (arity: number, run: Kernel): Operation => ({ arity, smooth: false, run });

// Each has a loop of its own: one loop shared through a callback could not inline the arithmetic.
// biome-ignore format: a table
const OPERATORS = {
  "+": smooth(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] + b[i]; }),
  "-": smooth(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] - b[i]; }),
  "*": smooth(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] * b[i]; }),
  "/": smooth(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] / b[i]; }),
  negate: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = -a[i]; }),
  "<": rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] < b[i] ? 1 : 0; }),
  "<=": rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] <= b[i] ? 1 : 0; }),
  ">": rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] > b[i] ? 1 : 0; }),
  ">=": rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] >= b[i] ? 1 : 0; }),
  "==": rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] === b[i] ? 1 : 0; }),
  "!=": rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] !== b[i] ? 1 : 0; }),
  and: rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] && b[i] ? 1 : 0; }),
  or: rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] || b[i] ? 1 : 0; }),
  not: rough(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = a[i] ? 0 : 1; }),
};

// biome-ignore format: a table
export const FUNCTIONS = {
  sin: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.sin(a[i]); }),
  cos: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.cos(a[i]); }),
  tan: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.tan(a[i]); }),
  asin: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.asin(a[i]); }),
  acos: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.acos(a[i]); }),
  atan: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.atan(a[i]); }),
  sinh: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.sinh(a[i]); }),
  cosh: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.cosh(a[i]); }),
  tanh: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.tanh(a[i]); }),
  asinh: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.asinh(a[i]); }),
  acosh: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.acosh(a[i]); }),
  atanh: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.atanh(a[i]); }),
  exp: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.exp(a[i]); }),
  log: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.log(a[i]); }),
  log2: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.log2(a[i]); }),
  log10: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.log10(a[i]); }),
  sqrt: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]); }),
  cbrt: smooth(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.cbrt(a[i]); }),
  pow: smooth(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] ** b[i]; }),
  hypot: smooth(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i] * a[i] + b[i] * b[i]); }),
  atan2: rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.atan2(a[i], b[i]); }),
  abs: rough(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.abs(a[i]); }),
  sign: rough(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.sign(a[i]); }),
  floor: rough(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.floor(a[i]); }),
  ceil: rough(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.ceil(a[i]); }),
  round: rough(1, (out, n, a) => { for (let i = 0; i < n; i++) out[i] = Math.round(a[i]); }),
  min: rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]); }),
  max: rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]); }),
  mod: rough(2, (out, n, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] - b[i] * Math.floor(a[i] / b[i]); }),
  if: rough(3, (out, n, a, b, c) => { for (let i = 0; i < n; i++) out[i] = a[i] ? b[i] : c[i]; }),
};

export const OPERATIONS = { ...OPERATORS, ...FUNCTIONS };
export type OperationName = keyof typeof OPERATIONS;
