import type { OperationName } from "./operations.ts";

/** A parsed expression. Truth values are 1 and 0, `a^b` is `pow`, and the conditional is `if`. */
export type Expression =
  | { kind: "number"; value: number }
  | { kind: "coordinate"; axis: number }
  | { kind: "parameter"; name: string }
  | { kind: "operation"; name: OperationName; operands: Expression[] };

export const literal = (value: number): Expression => ({ kind: "number", value });

export function apply(name: OperationName, ...operands: Expression[]): Expression {
  return { kind: "operation", name, operands };
}

/** Every node of some expressions, each once. */
export function nodesOf(roots: Expression[]): Expression[] {
  const seen = new Set<Expression>(roots);
  for (const node of seen) for (const operand of node.kind === "operation" ? node.operands : []) seen.add(operand);
  return [...seen];
}
