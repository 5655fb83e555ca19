import { LRUCache } from "lru-cache";
import { InputError } from "../errors.ts";
import { suggest } from "../suggest.ts";
import { FUNCTIONS, type OperationName } from "./operations.ts";
import { readSyntax, type Syntax } from "./syntax.ts";
import { apply, type Expression, literal } from "./tree.ts";

const MAX_EXPRESSION_LENGTH = 20_000;
/** Operations that feed one into the next, as the terms of a sum do. */
const MAX_DEPTH = 1000;

/** A sweep reads the same few texts for every case. */
const PARSED = new LRUCache<string, Expression>({ max: 256 });

const COORDINATES = ["x", "y", "z"];
const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["e", Math.E],
]);
const SYNONYMS = new Map([
  ["ln", "log"],
  ["arcsin", "asin"],
  ["arccos", "acos"],
  ["arctan", "atan"],
]);
const VARIADIC = ["min", "max", "hypot"];

/** The parameter that `t` stands for. No declared one can have this name. */
export const TIME = "(time)";
/** The coordinate that `T` stands for: the value of a solution. */
export const STATE_AXIS = 3;

/** Which of `t` and `T` an expression may use. A parameter of the same name hides either. */
export interface Variables {
  time?: boolean;
  state?: boolean;
}

interface Names extends Variables {
  parameters: readonly string[];
}

/** Throws an InputError that quotes `text` and says what is wrong with it. */
export function parseExpression(
  text: string,
  parameters: readonly string[] = [],
  variables: Variables = {},
): Expression {
  try {
    if (text.trim() === "") throw new InputError("it is empty. Give a number or a formula in x, y and z.");
    if (text.length > MAX_EXPRESSION_LENGTH) {
      throw new InputError(`it is longer than the limit of ${MAX_EXPRESSION_LENGTH} characters. Simplify it.`);
    }
    const key = JSON.stringify([text, parameters, variables]);
    const expression = PARSED.get(key) ?? toExpression(readSyntax(text), { parameters, ...variables });
    PARSED.set(key, expression);
    return expression;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `in the expression "${text.length > 80 ? `${text.slice(0, 77)}...` : text}", ${error.message}`,
    );
  }
}

function toExpression(root: Syntax, names: Names): Expression {
  // Chained comparisons share their middle operand, which must not be expanded twice at each level.
  const converted = new Map<Syntax, Expression>();

  function visit(node: Syntax, depth: number): Expression {
    if (depth > MAX_DEPTH) throw new InputError(`more than ${MAX_DEPTH} operations follow each other. Simplify it.`);
    const expression = converted.get(node) ?? convert(node, (operand) => visit(operand, depth + 1), names);
    converted.set(node, expression);
    return expression;
  }
  return visit(root, 0);
}

function convert(node: Syntax, visit: (operand: Syntax) => Expression, names: Names): Expression {
  if (node.type === "Operator") return apply(node.name as OperationName, ...node.arguments.map(visit));
  if (node.type === "Identifier") return resolveName(node.name, names);
  if (node.type === "Literal" && (typeof node.value === "number" || typeof node.value === "boolean")) {
    return literal(Number(node.value));
  }
  if (node.type === "CallExpression" && node.callee.type === "Identifier") {
    return resolveCall(node.callee.name, node.arguments.map(visit));
  }
  if (node.type === "CallExpression") throw new InputError("an operator is missing. Write a product as (a)*(b).");
  if (node.type === "Compound") {
    throw new InputError("one value is expected. Write decimals with a point, as in 1.5.");
  }
  throw new InputError("only numbers, names, operators, functions and round brackets may appear.");
}

function resolveName(name: string, { parameters, time, state }: Names): Expression {
  if (parameters.includes(name)) return { kind: "parameter", name };
  if (name === "t" && time) return { kind: "parameter", name: TIME };
  const lower = name.toLowerCase();
  if (COORDINATES.includes(lower)) return { kind: "coordinate", axis: COORDINATES.indexOf(lower) };
  const alike = parameters.filter((parameter) => parameter.toLowerCase() === lower);
  if (alike.length === 1) return { kind: "parameter", name: alike[0] };
  if (name === "T" && state) return { kind: "coordinate", axis: STATE_AXIS };
  if (name === "T") throw new InputError('"T" is unknown here. Only a conductivity may depend on the temperature.');
  if (name === "t")
    throw new InputError('"t" is unknown here. Declare it under parameters or, for the time, give time.end.');
  const constant = CONSTANTS.get(lower);
  if (constant !== undefined) return literal(constant);
  if (Object.hasOwn(FUNCTIONS, lower)) throw new InputError(`"${name}" is a function. Write ${lower}(...).`);
  throw new InputError(`"${name}" is unknown. ${suggest(name, [...COORDINATES, "pi", ...parameters])}`);
}

function resolveCall(typed: string, operands: Expression[]): Expression {
  const lower = SYNONYMS.get(typed.toLowerCase()) ?? typed.toLowerCase();
  if (!Object.hasOwn(FUNCTIONS, lower)) {
    throw new InputError(`the function "${typed}" is unknown. ${suggest(typed, Object.keys(FUNCTIONS))}`);
  }
  const name = lower as keyof typeof FUNCTIONS;
  if (VARIADIC.includes(name) && operands.length >= 2 && operands.length <= MAX_DEPTH) return pairUp(name, operands);
  const { arity } = FUNCTIONS[name];
  if (operands.length !== arity) {
    throw new InputError(`${name} takes ${arity} ${arity === 1 ? "argument" : "arguments"}, not ${operands.length}.`);
  }
  return apply(name, ...operands);
}

function pairUp(name: OperationName, operands: Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  const half = operands.length >> 1;
  return apply(name, pairUp(name, operands.slice(0, half)), pairUp(name, operands.slice(half)));
}
