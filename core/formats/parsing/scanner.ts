import { InputError } from "../../base/errors.ts";
import { lineAt, quote } from "../../base/text.ts";

const NEWLINE = 10;
const HASH = 35;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NO_BREAK_SPACE = 160;
const EXACT_POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const isSpace = (code: number): boolean => code <= 32 || code === NO_BREAK_SPACE;

function parseDecimal(word: string): number {
  return /^[+-]?(\d+([.,]\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)
    ? Number(word.replace(",", ".").replace(/d/i, "e"))
    : Number.NaN;
}

/** Also reads fractions, decimal commas and Fortran's `1d-3`. NaN for what is not a number. */
function parseNumber(word: string): number {
  const plain = Number(word);
  // Number() would also take 0x10, 0o7 and 0b1.
  if (!Number.isNaN(plain)) return /^0[xob]/i.test(word) ? Number.NaN : plain;
  const parts = word.replaceAll("−", "-").split("/", 3);
  if (parts.length > 2) return Number.NaN;
  return parts.length === 1 ? parseDecimal(parts[0]) : parseDecimal(parts[0]) / parseDecimal(parts[1]);
}

/**
 * Reads words and numbers between white space, and skips `#` comments. Each `what` names the thing that is expected,
 * for the message if it is not there.
 */
export class Scanner {
  /** Follows the line in messages, such as "patch 3". */
  place = "";
  position: number;
  private readonly text: string;
  private readonly end: number;
  private wordStart: number;

  constructor(text: string, start = 0, end = text.length) {
    this.text = text;
    this.position = start;
    this.wordStart = start;
    this.end = end;
  }

  /** An error at the word that was read last. */
  error(cause: string): InputError {
    return new InputError(`line ${lineAt(this.text, this.wordStart)}${this.place && `, ${this.place}`}: ${cause}`);
  }

  /** Moves to the next word, and says whether there is none. */
  atEnd(): boolean {
    const { text, end } = this;
    let at = this.position;
    while (at < end) {
      const code = text.charCodeAt(at);
      if (isSpace(code)) at++;
      else if (code === HASH) at = this.lineEnd(at);
      else break;
    }
    this.position = at;
    return at >= end;
  }

  /** Whether the current line has no more words. */
  atLineEnd(): boolean {
    for (let at = this.position; at < this.end; at++) {
      const code = this.text.charCodeAt(at);
      if (code === NEWLINE || code === HASH) return true;
      if (!isSpace(code)) return false;
    }
    return true;
  }

  /** The next word, without taking it. Empty at the end. */
  peek(): string {
    return this.atEnd() ? "" : this.text.slice(this.position, this.wordEnd(this.position));
  }

  atNumber(): boolean {
    return !this.atEnd() && !Number.isNaN(parseNumber(this.peek()));
  }

  word(what: string): string {
    this.startWord(what);
    this.position = this.wordEnd(this.position);
    return this.text.slice(this.wordStart, this.position);
  }

  /** Takes the next word if it is `keyword`, which is in lower case, in any letter case. */
  accept(keyword: string): boolean {
    if (this.peek().toLowerCase() !== keyword) return false;
    this.word(keyword);
    return true;
  }

  expect(keyword: string): void {
    const word = this.word(`"${keyword}"`);
    if (word.toLowerCase() !== keyword) {
      throw this.error(`expected "${keyword}" but found ${quote(word)}. Check the counts before it`);
    }
  }

  /** From the next word to the end of its line. */
  line(what: string): string {
    this.startWord(what);
    this.position = this.lineEnd(this.position);
    return this.text.slice(this.wordStart, this.position).trim();
  }

  /** A finite number, rounded correctly. */
  number(what: string): number {
    this.startWord(what);
    const { text, end, wordStart } = this;
    const negative = text.charCodeAt(wordStart) === MINUS;
    const firstDigit = negative ? wordStart + 1 : wordStart;
    let digits = 0;
    let point = -1;
    let at = firstDigit;
    for (; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
      else if (code === POINT && point < 0) point = at;
      else break;
    }
    this.position = this.wordEnd(at);
    const decimals = point < 0 ? 0 : at - point - 1;
    const plain = this.position === at && at - firstDigit > (point < 0 ? 0 : 1);
    // One division of two exact doubles is rounded correctly (Clinger's fast path).
    if (plain && digits <= Number.MAX_SAFE_INTEGER && decimals < EXACT_POWERS_OF_TEN.length) {
      return (negative ? -digits : digits) / EXACT_POWERS_OF_TEN[decimals];
    }
    const word = text.slice(wordStart, this.position);
    const value = plain ? Number(word) : parseNumber(word);
    if (!Number.isFinite(value))
      throw this.error(`expected ${what} but found ${quote(word)}, which is not a finite number`);
    return value;
  }

  integer(what: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    const value = this.number(what);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `at least ${least}` : `from ${least} to the limit of ${most}`;
    throw this.error(`${what} must be a whole number, ${range}, but is ${value}`);
  }

  numbers(count: number, what: string): Float64Array {
    // A false count must not take memory that the text could never fill.
    if (2 * count - 1 > this.end - this.position) throw this.cutShort(`${count} numbers for ${what}`);
    const values = new Float64Array(count);
    for (let index = 0; index < count; index++) values[index] = this.number(what);
    return values;
  }

  /** The numbers from the next word to the end of its line. */
  row(what: string, most: number): number[] {
    const values = [this.number(what)];
    while (!this.atLineEnd()) {
      if (values.length === most) throw this.error(`the line has too many numbers for ${what}`);
      values.push(this.number(what));
    }
    return values;
  }

  /** All numbers up to the end. */
  rest(what: string, most: number): Float64Array {
    let values = new Float64Array(Math.min(most, 16 + ((this.end - this.position) >> 3)));
    let count = 0;
    while (!this.atEnd()) {
      if (count === most) throw this.error(`there are more than the limit of ${most} numbers for ${what}`);
      if (count === values.length) {
        const larger = new Float64Array(Math.min(most, 2 * count));
        larger.set(values);
        values = larger;
      }
      values[count++] = this.number(what);
    }
    return values.slice(0, count);
  }

  private startWord(what: string): void {
    if (this.atEnd()) throw this.cutShort(what);
    this.wordStart = this.position;
  }

  private cutShort(what: string): InputError {
    return this.error(`the data end before ${what}. The file is truncated, or a count in it is wrong`);
  }

  private wordEnd(from: number): number {
    let at = from;
    for (; at < this.end; at++) {
      const code = this.text.charCodeAt(at);
      if (isSpace(code) || code === HASH) break;
    }
    return at;
  }

  private lineEnd(from: number): number {
    const at = this.text.indexOf("\n", from);
    return at === -1 || at > this.end ? this.end : at;
  }
}
