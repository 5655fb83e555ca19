import {
  Composer,
  type CST,
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  visit,
  type YAMLError,
} from "yaml";
import { InputError } from "../../base/errors.ts";
import { decodeText, lineAt, quote } from "../../base/text.ts";
import type { KeyPath, Locate } from "../schema/faults.ts";
import type { Study } from "../schema/schema.ts";
import type { Completion } from "./check-study.ts";
import { checkStudy } from "./check-study.ts";

const MAX_STUDY_BYTES = 4 * 2 ** 20;
const MAX_NESTING = 32;
const MAX_ALIASES = 1000;

const REMEDIES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces",
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put a value that holds a colon in quotes",
  BAD_DQ_ESCAPE: "Write paths with / in place of \\",
  TAG_RESOLVE_FAILED: "Put a value that starts with ! in quotes",
};

/** What a study picks up when it is copied from a web page or a word processor. */
const PASTED: [RegExp, string][] = [
  [/^ *```/m, "Remove the lines of backticks"],
  [/[\u00a0\u2000-\u200b\u202f\u3000]/, "Replace its no-break or wide spaces with plain ones"],
  [/(^|[ ,])\/[/*] /m, "Start a comment with #"],
];

export function checkStudySize(bytes: number): void {
  if (bytes <= MAX_STUDY_BYTES) return;
  throw new InputError(
    `the study is larger than the limit of ${MAX_STUDY_BYTES / 2 ** 20} MB. Name its models by a pattern, such as shapes/*.xml.`,
  );
}

const faultAt = (text: string, position: number, cause: string): InputError =>
  new InputError(`line ${lineAt(text, position)}: ${cause}.`);

/** The parser keeps its own stack, so depth is refused here, before anything recurses. */
function* tokensOf(text: string): Iterable<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_NESTING + 2) {
      throw faultAt(text, parser.offset, `the nesting is deeper than the limit of ${MAX_NESTING} levels`);
    }
  }
  yield* parser.end();
}

/** The library's own check for repeated keys takes quadratic time, and it gives no line for a bad alias. */
function checkNodes(document: Document, text: string): void {
  const anchors = new Set<string | undefined>();
  let aliases = 0;
  visit(document, {
    Alias(_, { source, range }): void {
      const fail = (cause: string): InputError => faultAt(text, range?.[0] ?? 0, cause);
      if (!anchors.has(source)) throw fail(`${quote(`*${source}`)} reads as an alias. Put a pattern in quotes`);
      if (++aliases > MAX_ALIASES) throw fail(`there are more aliases than the limit of ${MAX_ALIASES}`);
    },
    Value(_, node): void {
      anchors.add(node.anchor);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) throw faultAt(text, node.range?.[0] ?? 0, "a key must be a plain word");
        const fault = `the key ${quote(String(key.value))} is there twice. Remove one`;
        if (seen.has(key.value)) throw faultAt(text, key.range?.[0] ?? 0, fault);
        seen.add(key.value);
      }
    },
  });
}

function parseDocument(text: string): Document {
  // The core schema, whatever the file declares: in YAML 1.1 the key `on` would mean true.
  const composer = new Composer({ schema: "core", merge: true, uniqueKeys: false, logLevel: "silent" });
  const documents = [...composer.compose(tokensOf(text), true, text.length)];
  for (const { errors, warnings } of documents) {
    const error = errors[0] ?? warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (!error) continue;
    const pasted = PASTED.find(([pattern]) => pattern.test(text))?.[1];
    const remedy = pasted ?? REMEDIES[error.code] ?? "Check the brackets, quotes and indentation";
    throw faultAt(text, error.pos[0], `this is not valid YAML or JSON: ${error.message.slice(0, 200)}. ${remedy}`);
  }
  const [document, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  );
  if (!document) throw new InputError("the study is empty. It needs models, physics and boundary.");
  if (second) throw faultAt(text, second.range[0], "a second document starts here. Keep one study in a file");
  checkNodes(document, text);
  return document;
}

/** Where the deepest part of `path` that exists starts. */
function positionOf(document: Document, path: KeyPath): number | undefined {
  let node: unknown = document.contents;
  let position: number | undefined;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
    node = isSeq(node) ? node.items[step as number] : pair?.value;
    const start = pair?.key ?? node;
    if (isNode(start)) position = start.range?.[0];
  }
  return position;
}

function toValue(document: Document): unknown {
  try {
    return document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (error) {
    const excess = `the aliases expand to more than the limit of ${MAX_ALIASES} copies. Write the values out.`;
    throw new InputError(error instanceof ReferenceError ? excess : `${(error as Error).message}.`);
  }
}

/** Reads and checks a study in YAML or JSON. Errors give the line and the key, but no file name. */
export function readStudy(bytes: Uint8Array, complete?: Completion<Study>): Study {
  checkStudySize(bytes.length);
  const text = decodeText(bytes);
  if (/^\s*(<|MFEM\b)/.test(text))
    throw new InputError("this looks like a model. Give a study that lists it under models.");
  const document = parseDocument(text);
  const locate: Locate = (path) => {
    const position = positionOf(document, path);
    return position === undefined ? undefined : lineAt(text, position);
  };
  return checkStudy(toValue(document), locate, complete);
}
