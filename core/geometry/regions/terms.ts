import { boundsOf, type Interval, isGentle, resultOf, truthOf } from "../../base/expression/interval.ts";
import { OPERATIONS, type OperationName } from "../../base/expression/operations.ts";
import type { Expression } from "../../base/expression/tree.ts";
import type { Box } from "../primitives/box.ts";

/** An expression in x, y and z. Equal terms are one object, so that tests with a border in common share its cut. */
export interface Term {
  id: number;
  name: OperationName | "number" | "coordinate";
  /** The number, or the coordinate's axis. */
  value: number;
  operands: Term[];
  /** Bit `axis` is set for each coordinate in it. */
  reads: number;
}

/** Where a term jumps or kinks: the zeros of `level`, which is smooth. */
export interface Border {
  level: Term;
  /** What becomes of a term where the level has this sign. */
  settle(term: Term, sign: number): Term;
}

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const BY_DIFFERENCE = [...COMPARISONS, "min", "max"];
const LOGIC = ["and", "or", "not"];

/** Visits each distinct term below the roots once, operands first. */
function folding<T>(visit: (term: Term, operands: T[]) => T): (root: Term) => T {
  const known = new Map<Term, T>();
  const fold = (term: Term): T => {
    const found = known.get(term);
    if (found !== undefined || known.has(term)) return found as T;
    const result = visit(term, term.operands.map(fold));
    known.set(term, result);
    return result;
  };
  return fold;
}

/** Bounds on any term. */
type Bounds = (term: Term) => Interval;

export const boundsOver = ({ low, high }: Box): Bounds =>
  folding<Interval>(({ name, value }, [a, b, c]) => {
    if (name === "number") return [value, value];
    return name === "coordinate" ? [low[value], high[value]] : boundsOf(name, a, b, c);
  });

/** Whether samples show all that a term does within `bounds`. What varies no more than `rounding` is a constant. */
export function isGentleWithin(root: Term, bounds: Bounds, rounding: Bounds): boolean {
  const width = ([low, high]: Interval): number => high - low;
  return folding<boolean>((term, gentle) => {
    const { name, operands } = term;
    if (name === "number" || name === "coordinate") return true;
    if (gentle.every(Boolean) && isGentle(name, bounds(operands[0]), bounds(operands[1] ?? operands[0]))) return true;
    return Number.isFinite(width(bounds(term))) && width(bounds(term)) <= 4 * width(rounding(term));
  })(root);
}

/** The coordinates that a term reads. */
export const axesOf = ({ reads }: Term): number[] => [0, 1, 2].filter((axis) => (reads >> axis) & 1);

/** A term's values at points given as x, y and z of each. */
export function valuesAt(root: Term, points: ArrayLike<number>): Float64Array {
  const count = points.length / 3;
  return folding<Float64Array>(({ name, value }, [a, b = a, c = a]) => {
    const out = new Float64Array(count);
    if (name === "number") out.fill(value);
    else if (name === "coordinate") for (let at = 0; at < count; at++) out[at] = points[3 * at + value];
    else OPERATIONS[name].run(out, count, a, b, c);
    return out;
  })(root);
}

/** Makes terms, and simplifies them as more becomes known about where they are asked. */
export class Terms {
  readonly #known = new Map<string, Term>();

  #intern(name: Term["name"], value: number, operands: Term[]): Term {
    const key = `${name} ${value} ${operands.map(({ id }) => id)}`;
    const reads = operands.reduce((all, each) => all | each.reads, name === "coordinate" ? 1 << value : 0);
    const term = this.#known.get(key) ?? { id: this.#known.size, name, value, operands, reads };
    this.#known.set(key, term);
    return term;
  }

  number(value: number): Term {
    return this.#intern("number", value, []);
  }

  #truth(term: Term): Term {
    return [...COMPARISONS, ...LOGIC].includes(term.name) ? term : this.#make("!=", term, this.number(0));
  }

  #make(name: OperationName, ...given: Term[]): Term {
    const isTest = (at: number): boolean => LOGIC.includes(name) || (name === "if" && at === 0);
    const operands = given.map((term, at) => (isTest(at) ? this.#truth(term) : term));
    const [a, b = a, c = a] = operands;
    if (operands.every((term) => term.name === "number")) return this.number(resultOf(name, a.value, b.value, c.value));
    if (name === "if" && a.name === "number") return a.value ? b : c;
    if (name === "*" && a === b) return this.#make("pow", a, this.number(2));
    if (name === "ceil") return this.#make("negate", this.#make("floor", this.#make("negate", a)));
    if (name === "round") return this.#make("floor", this.#make("+", a, this.number(0.5)));
    if (name === "mod") return this.#make("-", a, this.#make("*", b, this.#make("floor", this.#make("/", a, b))));
    if ((name === "and" || name === "or") && (a.name === "number" || b.name === "number")) {
      const [known, other] = a.name === "number" ? [a, b] : [b, a];
      return Boolean(known.value) === (name === "and") ? other : known;
    }
    return this.#intern(name, 0, operands);
  }

  /** A test as a term that is 1 or 0. */
  test(root: Expression, parameters: Record<string, number> = {}): Term {
    const known = new Map<Expression, Term>();
    const convert = (node: Expression): Term => {
      if (node.kind === "number") return this.number(node.value);
      if (node.kind === "coordinate") return this.#intern("coordinate", node.axis, []);
      if (node.kind !== "operation") return this.number(node.kind === "parameter" ? parameters[node.name] : NaN);
      const term = known.get(node) ?? this.#make(node.name, ...node.operands.map(convert));
      known.set(node, term);
      return term;
    };
    return this.#truth(convert(root));
  }

  #rebuilt(term: Term, operands: Term[]): Term {
    const same = operands.every((operand, at) => operand === term.operands[at]);
    return same ? term : this.#make(term.name as OperationName, ...operands);
  }

  /** The tests within a box: what its bounds decide is gone, and steps that it holds one of are comparisons. */
  within(tests: Term[], bounds: Bounds): Term[] {
    const simplify = folding<Term>((term, operands) => {
      const [low, high] = bounds(term);
      if (COMPARISONS.includes(term.name) && low === high) return this.number(low);
      const [a, b] = operands;
      if (term.name === "floor" && high - low <= 1) {
        return this.#make("if", this.#make("<", a, this.number(high)), this.number(low), this.number(high));
      }
      if (term.name === "atan2") {
        const [[lowY, highY], [lowX, highX]] = term.operands.map(bounds);
        const slope = this.#make("atan", this.#make("/", a, b));
        if (lowX > 0) return slope;
        const turn = this.#make("if", this.#make("<", a, this.number(0)), this.number(-1), this.number(1));
        if (highX < 0) return this.#make("+", slope, this.#make("*", turn, this.number(Math.PI)));
        const steep = this.#make("atan", this.#make("/", b, a));
        if (lowY > 0 || highY < 0) return this.#make("-", this.number((Math.sign(lowY) * Math.PI) / 2), steep);
      }
      return this.#rebuilt(term, operands);
    });
    return tests.map((test) => {
      const truth = truthOf(bounds(test));
      return truth === undefined ? simplify(test) : this.number(Number(truth));
    });
  }

  /** The innermost border of a term. None where that is one of many steps, which only a smaller box tells apart. */
  borderOf(root: Term): Border | undefined {
    const isRough = ({ name }: Term): boolean => name !== "number" && name !== "coordinate" && !OPERATIONS[name].smooth;
    const rough = folding<Term | undefined>((term, below) => below.find(Boolean) ?? (isRough(term) ? term : undefined))(
      root,
    );
    const sidesOf = ({ name, operands }: Term): Term[] => {
      if (name === "abs" || name === "sign") return [operands[0], this.number(0)];
      return BY_DIFFERENCE.includes(name) ? operands : [];
    };
    const [left, right] = rough ? sidesOf(rough) : [];
    if (!left) return undefined;
    const settled = (term: Term, sign: number): Term => {
      const [a, b] = term.operands;
      if (term.name === "abs") return sign < 0 ? this.#make("negate", a) : a;
      if (term.name === "min" || term.name === "max") return sign < 0 === (term.name === "min") ? a : b;
      return this.number(resultOf(term.name as OperationName, sign, 0));
    };
    return {
      level: this.#make("-", left, right),
      settle: (test, sign) =>
        folding<Term>((term, operands) => {
          const [a, b] = sidesOf(term);
          if (a === left && b === right) return settled(term, sign);
          return a === right && b === left ? settled(term, -sign) : this.#rebuilt(term, operands);
        })(test),
    };
  }
}
