import { memoized } from "../memoized.ts";
import { STATE_AXIS } from "./parse.ts";
import type { Expression } from "./tree.ts";
import { apply, literal, nodesOf } from "./tree.ts";

const COMPARISONS = ["<", "<=", ">", ">="];

/** The tests in x, y and z alone across which an expression may jump, with the parameters' values put in. */
export function switchesOf(expression: Expression, parameters: Record<string, number>): Expression[] {
  const bind: (node: Expression) => Expression = memoized((node: Expression) => {
    if (node.kind === "parameter") return literal(parameters[node.name]);
    return node.kind === "operation" ? apply(node.name, ...node.operands.map(bind)) : node;
  });
  const tests = nodesOf([bind(expression)]).flatMap((node) => {
    if (node.kind !== "operation") return [];
    if (node.name === "sign") return [apply(">", node.operands[0], literal(0))];
    return COMPARISONS.includes(node.name) ? [node] : [];
  });
  return tests.filter((test) => {
    const axes = nodesOf([test]).flatMap((node) => (node.kind === "coordinate" ? [node.axis] : []));
    return axes.length > 0 && !axes.includes(STATE_AXIS);
  });
}
