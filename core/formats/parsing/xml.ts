import { XMLParser } from "fast-xml-parser";
import { InputError } from "../../base/errors.ts";
import { MAX_XML_DEPTH, MAX_XML_ELEMENTS, MAX_XML_MARKUP, MAX_XML_TAG_LENGTH } from "../../base/limits.ts";
import { lineAt } from "../../base/text.ts";
import { Scanner } from "./scanner.ts";

export interface XmlElement {
  /** In lower case, as are the names of attributes. */
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** A new scanner over the element's text, up to its first child. */
  content(): Scanner;
}

interface Outline {
  /** The tags alone. */
  markup: string;
  /** The document with comments inside text blanked out, so that positions hold. */
  text: string;
  /** Start and end of the text of each element, in document order. */
  ranges: [number, number][];
}

type ParsedNode = Record<string, unknown>;

const ATTRIBUTES = ":@";
const TAG = /<[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*){0,100}>/y;
const SKIPPED = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
  ["<!", ">"],
];

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  parseTagValue: false,
  processEntities: false,
  trimValues: false,
  jPath: false,
});

/** Lifts the long runs of numbers out, which the parser would copy a character at a time, and holds the limits. */
function outline(source: string): Outline {
  const fail = (at: number, cause: string): InputError => new InputError(`line ${lineAt(source, at)}: ${cause}`);
  const truncated = (): InputError =>
    fail(source.length - 1, "the XML ends before its tags close. The file is truncated");
  const ranges: [number, number][] = [];
  let markup = "";
  let text = "";
  let depth = 0;
  let elements = 0;
  const countElement = (at: number): void => {
    if (++elements <= MAX_XML_ELEMENTS) return;
    throw fail(at, `the XML has more than the limit of ${MAX_XML_ELEMENTS} elements and comments`);
  };
  let open: [number, number] | undefined;
  for (let at = source.indexOf("<"), end = 0; at !== -1; at = source.indexOf("<", end)) {
    if (source[at + 1] !== "/") countElement(at);
    const skipped = "!?".includes(source[at + 1]) && SKIPPED.find(([opening]) => source.startsWith(opening, at));
    if (skipped) {
      const [opening, closing] = skipped;
      const inside = at + opening.length;
      const close = source.indexOf(closing, inside);
      if (close === -1) throw truncated();
      end = close + closing.length;
      const body = source.slice(inside, close);
      if (opening === "<!" && /ENTITY/i.test(body)) throw fail(at, "XML entities are not read. Write their values out");
      const kept = closing === "]]>" ? body : body.replace(/[^\n]+/g, (run) => " ".repeat(run.length));
      if (open) text += source.slice(text.length, at) + " ".repeat(opening.length) + kept + " ".repeat(closing.length);
      continue;
    }
    TAG.lastIndex = at;
    if (!TAG.test(source)) throw source.includes(">", at) ? fail(at, "an XML tag is malformed") : truncated();
    end = TAG.lastIndex;
    if (end - at > MAX_XML_TAG_LENGTH)
      throw fail(at, `a tag is longer than the limit of ${MAX_XML_TAG_LENGTH} characters`);
    markup += source.slice(at, end);
    if (markup.length > MAX_XML_MARKUP)
      throw fail(at, `the tags together are longer than the limit of ${MAX_XML_MARKUP} characters`);
    if (open) open[1] = at;
    open = undefined;
    if (source[at + 1] === "/") {
      if (--depth < 0) throw fail(at, "this tag closes an element that was never opened");
      continue;
    }
    ranges.push([end, end]);
    if (source[end - 2] === "/") continue;
    open = ranges[ranges.length - 1];
    if (++depth > MAX_XML_DEPTH) throw fail(at, `the XML is nested deeper than the limit of ${MAX_XML_DEPTH}`);
  }
  if (depth > 0) throw truncated();
  return { markup, text: text + source.slice(text.length), ranges };
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function unescapeXml(value: string): string {
  return value.replace(/&(amp|lt|gt|quot|apos);|&#(\d+|x[\da-fA-F]+);/g, (whole, name?: string, digits?: string) => {
    if (name) return ENTITIES[name];
    const code = Number(`0${digits}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Makes any text safe inside an attribute in double quotes. */
export function escapeXml(value: string): string {
  return value.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The top elements of a document. Like G+Smo, it lets comments stand anywhere and ignores names in closing tags. */
export function parseXml(source: string): XmlElement[] {
  const { markup, text, ranges } = outline(source);
  let next = 0;
  const convert = (node: ParsedNode): XmlElement => {
    const [start, end] = ranges[next++];
    const name = Object.keys(node).find((key) => key !== ATTRIBUTES) ?? "";
    const attributes = new Map<string, string>();
    for (const [key, value] of Object.entries((node[ATTRIBUTES] ?? {}) as Record<string, string>)) {
      attributes.set(key.slice(1).toLowerCase(), value.includes("&") ? unescapeXml(value) : value);
    }
    const children = (node[name] as ParsedNode[]).map(convert);
    return { name: name.toLowerCase(), attributes, children, content: () => new Scanner(text, start, end) };
  };
  try {
    return (parser.parse(markup) as ParsedNode[]).map(convert);
  } catch (error) {
    throw new InputError("the XML is malformed. Check the names of its tags", { cause: error });
  }
}

export const childrenNamed = (element: XmlElement, name: string): XmlElement[] =>
  element.children.filter((child) => child.name === name);
