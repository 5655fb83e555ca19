import { InputError } from "../errors.ts";
import { constantField, type Field, type Formula, type Points } from "../field.ts";
import { memoized } from "../memoized.ts";
import { type Kernel, OPERATIONS, type OperationName } from "./operations.ts";
import type { Variables } from "./parse.ts";
import { parseExpression, STATE_AXIS, TIME } from "./parse.ts";
import { switchesOf } from "./switches.ts";
import { apply, type Expression, literal, nodesOf } from "./tree.ts";

/** Points evaluated together: few enough that the intermediate values stay in cache. */
const BATCH = 256;
const LARGEST_MULTIPLIED_POWER = 16;

/** An intermediate value over one batch. */
interface Slot {
  id: number;
  values: Float64Array;
  constant?: number;
  smooth: boolean;
}

interface Step {
  run: Kernel;
  out: Float64Array;
  a: Float64Array;
  b: Float64Array;
  c: Float64Array;
}

/** A straight list of steps, with constants folded and repeated subexpressions computed once. */
class Program {
  readonly steps: Step[] = [];
  readonly coordinates: (Slot | undefined)[] = [];
  private readonly slots = new Map<string, Slot>();
  private readonly visited = new Map<Expression, Slot>();
  private readonly parameters: Record<string, number>;

  constructor(parameters: Record<string, number>) {
    this.parameters = parameters;
  }

  add(node: Expression): Slot {
    if (node.kind === "number") return this.constant(node.value);
    if (node.kind === "parameter") return this.constant(this.parameters[node.name]);
    if (node.kind === "coordinate") {
      const slot = this.slots.get(`axis ${node.axis}`) ?? this.allocate(`axis ${node.axis}`, true);
      this.coordinates[node.axis] = slot;
      return slot;
    }
    const slot = this.visited.get(node) ?? this.operate(node.name, ...node.operands.map((each) => this.add(each)));
    this.visited.set(node, slot);
    return slot;
  }

  private operate(name: OperationName, ...operands: Slot[]): Slot {
    const [a, b = a, c = a] = operands;
    const { run, smooth } = OPERATIONS[name];
    if (operands.every((operand) => operand.constant !== undefined)) {
      const folded = new Float64Array(1);
      run(folded, 1, a.values, b.values, c.values);
      return this.constant(folded[0]);
    }
    if (name === "if" && a.constant !== undefined) return a.constant ? b : c;
    if (name === "pow" && b.constant === 0.5) return this.operate("sqrt", a);
    if (name === "pow" && isSmallInteger(b.constant)) return this.power(a, b.constant);

    const key = `${name} ${a.id} ${b.id} ${c.id}`;
    const known = this.slots.get(key);
    if (known) return known;
    const slot = this.allocate(key, smooth && operands.every((operand) => operand.smooth));
    this.steps.push({ run, out: slot.values, a: a.values, b: b.values, c: c.values });
    return slot;
  }

  private power(base: Slot, exponent: number): Slot {
    if (exponent < 0) return this.operate("/", this.constant(1), this.power(base, -exponent));
    if (exponent <= 1) return exponent === 0 ? this.constant(1) : base;
    if (exponent % 2 === 1) return this.operate("*", this.power(base, exponent - 1), base);
    const root = this.power(base, exponent / 2);
    return this.operate("*", root, root);
  }

  private constant(value: number): Slot {
    const key = Object.is(value, -0) ? "-0" : String(value);
    const slot = this.slots.get(key) ?? this.allocate(key, true, value);
    slot.values.fill(value);
    return slot;
  }

  private allocate(key: string, smooth: boolean, constant?: number): Slot {
    const slot = { id: this.slots.size, values: new Float64Array(BATCH), constant, smooth };
    this.slots.set(key, slot);
    return slot;
  }
}

function isSmallInteger(value: number | undefined): value is number {
  return value !== undefined && Number.isInteger(value) && Math.abs(value) <= LARGEST_MULTIPLIED_POWER;
}

function copy(from: Float64Array, start: number, to: Float64Array, at: number, count: number): void {
  for (let i = 0; i < count; i++) to[at + i] = from[start + i];
}

export function compileExpression(expression: Expression, parameters: Record<string, number> = {}): Field {
  if (expression.kind === "number") return constantField(expression.value);
  if (expression.kind === "parameter") return constantField(parameters[expression.name]);
  const program = new Program(parameters);
  const { values, constant, smooth } = program.add(expression);
  if (constant !== undefined) return constantField(constant);
  const { steps } = program;
  const [x, y, z, state] = program.coordinates;
  return {
    smooth,
    ...(!smooth && { switches: switchesOf(expression, parameters) }),
    evaluate(points: Points, out: Float64Array): void {
      for (let start = 0; start < out.length; start += BATCH) {
        const count = Math.min(BATCH, out.length - start);
        if (x) copy(points.x, start, x.values, 0, count);
        if (y) copy(points.y, start, y.values, 0, count);
        if (z) copy(points.z, start, z.values, 0, count);
        if (state) copy(points.state as Float64Array, start, state.values, 0, count);
        for (const step of steps) step.run(step.out, count, step.a, step.b, step.c);
        copy(values, 0, out, start, count);
      }
    },
  };
}

/** The values of `t` and `T`, where a formula may use them. `state` is a solution, or one value for all places. */
export interface Moment {
  time?: number;
  state?: Float64Array | number;
}

const usesVariable = (expression: Expression, variable: keyof Variables): boolean =>
  nodesOf([expression]).some((node) =>
    variable === "time"
      ? node.kind === "parameter" && node.name === TIME
      : node.kind === "coordinate" && node.axis === STATE_AXIS,
  );

/** Whether a formula uses `t`, or `T`. */
export const dependsOn = (formula: Formula, variable: keyof Variables, parameters: readonly string[]): boolean =>
  typeof formula === "string" &&
  usesVariable(parseExpression(formula, parameters, { time: true, state: true }), variable);

function withState(field: Field, state: Float64Array | number): Field {
  if (typeof state !== "number") return { ...field, smooth: false, state };
  return {
    ...field,
    evaluate: (points, out) => field.evaluate({ ...points, state: new Float64Array(out.length).fill(state) }, out),
  };
}

/** Throws an InputError where the formula cannot be read, or is a constant that is not finite. */
export function compileField(
  formula: Formula,
  parameters: Record<string, number> = {},
  { time, state }: Moment = {},
): Field {
  const variables = { time: time !== undefined, state: state !== undefined };
  const expression =
    typeof formula === "number" ? literal(formula) : parseExpression(formula, Object.keys(parameters), variables);
  const plain = compileExpression(expression, time === undefined ? parameters : { ...parameters, [TIME]: time });
  const usesState = state !== undefined && usesVariable(expression, "state");
  const field = usesState ? withState(plain, state) : plain;
  if (field.constant !== undefined && !Number.isFinite(field.constant)) {
    throw new InputError(`the expression "${String(formula).slice(0, 80)}" is ${field.constant}, not a finite number.`);
  }
  return field;
}

/** A formula's values at one point, at each of some times. */
export function alongTime(
  formula: Formula,
  parameters: Record<string, number> = {},
  point: number[],
  times: Float64Array,
): Float64Array {
  // Time takes the place of x, and the coordinates become numbers.
  const swap: (node: Expression) => Expression = memoized((node: Expression): Expression => {
    if (node.kind === "coordinate") return literal(point[node.axis] ?? 0);
    if (node.kind === "parameter" && node.name === TIME) return { kind: "coordinate", axis: 0 };
    return node.kind === "operation" ? apply(node.name, ...node.operands.map(swap)) : node;
  });
  const values = new Float64Array(times.length);
  const expression = parseExpression(String(formula), Object.keys(parameters), { time: true, state: true });
  compileExpression(swap(expression), parameters).evaluate({ x: times, y: times, z: times }, values);
  return values;
}
