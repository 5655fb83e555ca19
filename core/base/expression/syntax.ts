import jsep from "jsep";
import { InputError } from "../errors.ts";

const MAX_EXPRESSION_NESTING = 200;

/** The nodes of jsep's output that this language uses. Operators appear as calls. */
export type Syntax =
  | { type: "Literal"; value: unknown }
  | { type: "Identifier"; name: string }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
  | { type: "Operator"; name: string; arguments: Syntax[] }
  | { type: "Compound" };

/** jsep's parser class, which its own typings leave out. */
declare class Jsep {
  constructor(text: string);
  expr: string;
  index: number;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleToken(): Syntax | false;
  gobbleExpression(): Syntax;
  gobbleGroup(): Syntax;
}

const operator = (name: string, ...operands: Syntax[]): Syntax => ({ type: "Operator", name, arguments: operands });

const OR = /or\b|\|\|?/iy;
const AND = /and\b|&&?/iy;
const NOT = /not\b|!/iy;
const COMPARISON = /[<>=!]=|[<>=]/y;
const SUM = /[+-]/y;
const PRODUCT = /[*/%]/y;
const POWER = /\^|\*\*/y;

/**
 * jsep reads numbers, names, calls and brackets. Its operator tables are global, and cannot put a power above a sign
 * or `not` below a comparison, so the operators are defined here, loosest first.
 */
class Parser extends (jsep as unknown as { Jsep: typeof Jsep }).Jsep {
  private nesting = 0;

  override gobbleExpression(): Syntax {
    let node = this.chain(OR, () => this.chain(AND, () => this.negation(), "and"), "or");
    if (this.take(/\?/y)) {
      const whenTrue = this.nested(() => this.gobbleExpression());
      if (!this.take(/:/y)) this.fail('a ":" is missing', "Write condition ? value : other value.");
      const whenFalse = this.nested(() => this.gobbleExpression());
      node = operator("if", node, whenTrue, whenFalse);
    }
    if (!/^[),:]?$/.test(this.expr.charAt(this.index))) {
      this.fail(`"${this.expr[this.index]}" is unexpected`, "Put an operator, such as *, between two values.");
    }
    return node;
  }

  override gobbleGroup(): Syntax {
    this.index++;
    const node = this.gobbleExpression();
    if (this.expr[this.index] === ",") this.fail('"," is unexpected', "Write decimals with a point, as in 1.5.");
    if (!this.take(/\)/y)) this.fail('a ")" is missing', "Check the brackets.");
    return node;
  }

  private negation(): Syntax {
    if (!this.take(NOT)) return this.comparison();
    return this.nested(() => operator("not", this.negation()));
  }

  /** `0 < x < 1` means what it does in mathematics. */
  private comparison(): Syntax {
    let left = this.sum();
    let all: Syntax | undefined;
    for (let sign = this.take(COMPARISON); sign; sign = this.take(COMPARISON)) {
      const right = this.sum();
      const test = operator(sign === "=" ? "==" : sign, left, right);
      all = all ? operator("and", all, test) : test;
      left = right;
    }
    return all ?? left;
  }

  private sum(): Syntax {
    return this.chain(SUM, () => this.chain(PRODUCT, () => this.signed()));
  }

  private signed(): Syntax {
    return this.nested(() => {
      const sign = this.take(SUM);
      if (sign) return sign === "-" ? operator("negate", this.signed()) : this.signed();
      const base = this.gobbleToken() || this.fail("a value is missing", "Put a number, a name or a bracket there.");
      return this.take(POWER) ? operator("pow", base, this.signed()) : base;
    });
  }

  private chain(pattern: RegExp, operand: () => Syntax, name?: string): Syntax {
    let node = operand();
    for (let sign = this.take(pattern); sign; sign = this.take(pattern)) {
      node = operator(name ?? (sign === "%" ? "mod" : sign), node, operand());
    }
    return node;
  }

  private nested(parse: () => Syntax): Syntax {
    if (++this.nesting > MAX_EXPRESSION_NESTING) {
      this.fail(`nesting passes the limit of ${MAX_EXPRESSION_NESTING} levels`, "Simplify the expression.");
    }
    const node = parse();
    this.nesting--;
    return node;
  }

  private take(pattern: RegExp): string | undefined {
    this.gobbleSpaces();
    pattern.lastIndex = this.index;
    const found = pattern.exec(this.expr)?.[0];
    this.index += found?.length ?? 0;
    return found;
  }

  private fail(cause: string, remedy: string): never {
    const place = this.index < this.expr.length ? `character ${this.index + 1}` : "the end";
    throw new InputError(`${cause} at ${place}. ${remedy}`);
  }
}

/** Signs that come with text pasted from a document. */
const TYPESET: Record<string, string> = {
  "−": "-",
  "–": "-",
  "×": "*",
  "·": "*",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
  "²": "^2",
  "³": "^3",
};

export function readSyntax(text: string): Syntax {
  const plain = text
    .replace(/[−–×·≤≥≠²³]/g, (sign) => TYPESET[sign])
    .replace(/\s/g, " ")
    .replaceAll("?.", "? ."); // jsep would take it for JavaScript's optional chaining
  try {
    return new Parser(plain).parse();
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) throw new InputError("it is nested too deeply. Simplify the expression.");
    const { description, index } = error as { description: string; index: number };
    if (description.startsWith("Variable names cannot start")) {
      throw new InputError(`an operator is missing at character ${index + 1}. Write a product as 2*x.`);
    }
    if (description.trim() === "Unexpected") throw new InputError("a point is left over at the end. Remove it.");
    throw new InputError(`${description} at character ${index + 1}. Check the brackets and numbers.`);
  }
}
