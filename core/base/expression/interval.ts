import { OPERATIONS, type OperationName } from "./operations.ts";

/** Bounds on a value, up to rounding. Both are NaN where it is nowhere a number. */
export type Interval = readonly [low: number, high: number];

const ANYTHING: Interval = [-Infinity, Infinity];
const NOTHING: Interval = [NaN, NaN];
const scratch = [0, 1, 2, 3].map(() => new Float64Array(1));

/** One operation on plain numbers. */
export function resultOf(name: OperationName, a: number, b = a, c = a): number {
  const [out, first, second, third] = scratch;
  [first[0], second[0], third[0]] = [a, b, c];
  OPERATIONS[name].run(out, 1, first, second, third);
  return out[0];
}

function hull(...values: number[]): Interval {
  const low = Math.min(...values);
  return Number.isNaN(low) ? ANYTHING : [low, Math.max(...values)];
}

const holdsZero = (a: Interval): boolean => a[0] <= 0 && a[1] >= 0;
const magnitude = (a: Interval): Interval => [Math.max(0, a[0], -a[1]), Math.max(-a[0], a[1])];
const truth = (always: boolean, never: boolean): Interval => [always ? 1 : 0, never ? 0 : 1];

/** Whether a value counts as true, where its bounds tell. */
export function truthOf(a: Interval): boolean | undefined {
  if (a[0] > 0 || a[1] < 0) return true;
  return Number.isNaN(a[0]) || (a[0] === 0 && a[1] === 0) ? false : undefined;
}

const corners = (name: OperationName, a: Interval, b: Interval): Interval =>
  hull(resultOf(name, a[0], b[0]), resultOf(name, a[0], b[1]), resultOf(name, a[1], b[0]), resultOf(name, a[1], b[1]));

function monotone(name: OperationName, a: Interval): Interval {
  const [first, last] = [resultOf(name, a[0]), resultOf(name, a[1])];
  const straddles = a[0] < 0 && a[1] > 0;
  return Number.isNaN(first) && Number.isNaN(last) && !straddles ? NOTHING : hull(first, last);
}

const passes = (a: Interval, phase: number, period: number): boolean =>
  Math.ceil((a[0] - phase) / period) <= Math.floor((a[1] - phase) / period);

function cosine(a: Interval): Interval {
  const [low, high] = hull(Math.cos(a[0]), Math.cos(a[1]));
  return [passes(a, Math.PI, 2 * Math.PI) ? -1 : low, passes(a, 0, 2 * Math.PI) ? 1 : high];
}

function power(a: Interval, b: Interval): Interval {
  if (b[0] !== b[1] || !Number.isInteger(b[0])) {
    if (a[1] < 0 && b[0] === b[1]) return NOTHING;
    return a[0] < 0 ? ANYTHING : corners("pow", a, b);
  }
  if (b[0] % 2 === 0) return corners("pow", magnitude(a), b);
  return b[0] < 0 && holdsZero(a) ? ANYTHING : corners("pow", a, b);
}

function logical(name: "and" | "or" | "not" | "if", a: Interval, b: Interval, c: Interval): Interval {
  const [first, second] = [truthOf(a), truthOf(b)];
  if (name === "and") return truth(first === true && second === true, first === false || second === false);
  if (name === "or") return truth(first === true || second === true, first === false && second === false);
  if (name === "not") return truth(first === false, first === true);
  return first === undefined ? hull(...b, ...c) : first ? b : c;
}

/** Bounds on the result of an operation, from bounds on its operands. */
export function boundsOf(name: OperationName, a: Interval, b = a, c = a): Interval {
  if (name === "and" || name === "or" || name === "not" || name === "if") return logical(name, a, b, c);
  if (Number.isNaN(a[0]) || Number.isNaN(b[0])) {
    const value = resultOf(name, a[0], b[0]);
    return [value, value];
  }
  switch (name) {
    case "+":
    case "min":
    case "max":
      return hull(resultOf(name, a[0], b[0]), resultOf(name, a[1], b[1]));
    case "-":
      return hull(a[0] - b[1], a[1] - b[0]);
    case "*":
      return corners(name, a, b);
    case "/":
      return holdsZero(b) ? ANYTHING : corners(name, a, b);
    case "<":
      return truth(a[1] < b[0], a[0] >= b[1]);
    case "<=":
      return truth(a[1] <= b[0], a[0] > b[1]);
    case ">":
      return boundsOf("<", b, a);
    case ">=":
      return boundsOf("<=", b, a);
    case "==":
      return truth(a[0] === b[1] && a[1] === b[0], a[1] < b[0] || a[0] > b[1]);
    case "!=":
      return boundsOf("not", boundsOf("==", a, b));
    case "abs":
    case "cosh":
      return monotone(name, magnitude(a));
    case "hypot":
      return corners(name, magnitude(a), magnitude(b));
    case "cos":
      return cosine(a);
    case "sin":
      return cosine([a[0] - Math.PI / 2, a[1] - Math.PI / 2]);
    case "tan":
      return passes(a, Math.PI / 2, Math.PI) ? ANYTHING : monotone(name, a);
    case "pow":
      return power(a, b);
    case "atan2":
      return holdsZero(a) && b[0] <= 0 ? [-Math.PI, Math.PI] : corners(name, a, b);
    case "mod": {
      const turns = boundsOf("floor", boundsOf("/", a, b));
      return turns[0] === turns[1] ? boundsOf("-", a, boundsOf("*", b, turns)) : hull(0, ...b);
    }
    default:
      return monotone(name, a);
  }
}

/** Whether an operation bends so little over these operands that a few samples show all that it does. */
export function isGentle(name: OperationName, a: Interval, b = a): boolean {
  const steady = ([low, high]: Interval): boolean => high <= 3 * low;
  switch (name) {
    case "/":
      return steady(magnitude(b));
    case "hypot":
      return steady(boundsOf(name, a, b));
    case "atan2":
      return steady(boundsOf("hypot", a, b));
    case "pow":
      return (b[0] === b[1] && [0, 1, 2, 3, 4].includes(b[0])) || steady(magnitude(power(a, b)));
    case "sqrt":
    case "cbrt":
    case "log":
    case "log2":
    case "log10":
      return steady(magnitude(a));
    case "+":
    case "-":
    case "*":
    case "negate":
      return true;
    default:
      return a[1] - a[0] <= 1;
  }
}
