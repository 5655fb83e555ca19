import { InputError } from "../../base/errors.ts";
import { compileExpression } from "../../base/expression/compile.ts";
import { parseExpression } from "../../base/expression/parse.ts";
import { apply, type Expression, literal } from "../../base/expression/tree.ts";
import type { Field } from "../../base/field.ts";
import { quote } from "../../base/text.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { KeyPath } from "../schema/faults.ts";
import type { Setup } from "../schema/schema.ts";
import type { Selector } from "../schema/selector-schema.ts";

const TESTS = ["<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "if"];

/** A selector, with its place in the study. */
export interface Placed {
  path: KeyPath;
  selector: Selector;
}

/** One selector or a list of them. */
export function selectorsOf(on: Selector | Selector[], path: KeyPath): Placed[] {
  return Array.isArray(on) ? on.map((selector, at) => ({ path: [...path, at], selector })) : [{ path, selector: on }];
}

export const selectorsIn = ({ boundary, measures }: Setup): Placed[] => [
  ...boundary.flatMap(({ on }, index) => selectorsOf(on, ["boundary", index, "on"])),
  ...Object.entries(measures?.faces ?? {}).flatMap(([name, on]) => selectorsOf(on, ["measures", "faces", name])),
];

/** The text of each `where` and `region`, with its place. `parseTest` throws where one is faulty. */
export const testsOf = (on: Selector | Selector[], place: KeyPath): { path: KeyPath; text: string }[] =>
  selectorsOf(on, place).flatMap(({ path, selector }) =>
    (["where", "region"] as const).flatMap((key) => {
      const text = typeof selector === "object" ? selector[key] : undefined;
      return text === undefined ? [] : [{ path: [...path, key], text }];
    }),
  );

/** Whether what a study selects depends on the coordinates of a model. */
export const usesCoordinates = ({ boundary, measures }: Setup): boolean =>
  measures !== undefined || boundary.some(({ on }) => testsOf(on, []).length > 0);

export function parseTest(text: string): Expression {
  const test = parseExpression(text);
  if (test.kind === "number" || (test.kind === "operation" && TESTS.includes(test.name))) return test;
  throw new InputError(`${quote(text)} is not a test. Compare it with something, as in "z < 1e-6".`);
}

/** A test as a model sees it: a planar one lies in z = 0, whatever its thickness. */
export function testOn({ planar }: Model, text: string): Expression {
  const known = new Map<Expression, Expression>();
  const flatten = (node: Expression): Expression => {
    if (node.kind !== "operation") return node.kind === "coordinate" && node.axis === 2 ? literal(0) : node;
    const flat = known.get(node) ?? apply(node.name, ...node.operands.map(flatten));
    known.set(node, flat);
    return flat;
  };
  return planar ? flatten(parseTest(text)) : parseTest(text);
}

export const compileTest = (text: string): Field => compileExpression(parseTest(text));
