import { InputError } from "./errors.ts";
import { checkFileSize } from "./limits.ts";

const SNIFFED_BYTES = 4096;

const startsWith = (bytes: Uint8Array, mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);

/** Without a mark, UTF-16 shows in the zero high bytes of its digits and Latin letters. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let index = 0; index < length; index++) if (bytes[index] === 0) zeros[index % 2]++;
  if (zeros[1] > length / 4 && zeros[0] <= length / 32) return "utf-16le";
  if (zeros[0] > length / 4 && zeros[1] <= length / 32) return "utf-16be";
  return undefined;
}

/** Some Node releases decode Windows-1252 as Latin-1, which lacks these characters at 0x80 to 0x9f. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

function decodeEightBit(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Windows-1252 text is almost never valid UTF-8 by chance, so a file that mostly is has only some stray bytes.
    const lenient = new TextDecoder("utf-8").decode(bytes);
    const [sound, stray] = [/[^\p{ASCII}\ufffd]/gu, /\ufffd/g].map((pattern) => lenient.match(pattern)?.length ?? 0);
    if (sound >= stray || startsWith(bytes, [0xef, 0xbb, 0xbf])) return lenient;
    return new TextDecoder("windows-1252")
      .decode(bytes)
      .replace(/[\u0080-\u009f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, with no byte order mark and `\n` for every line end. */
export function decodeText(bytes: Uint8Array): string {
  checkFileSize(bytes.length);
  if (startsWith(bytes, [0x1f, 0x8b]) || startsWith(bytes, [0x50, 0x4b, 3, 4])) {
    throw new InputError("the file is compressed. Unpack it first");
  }
  const encoding = utf16Encoding(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeEightBit(bytes);
  if (text.includes("\0"))
    throw new InputError("the file is binary or damaged, where text is expected. Save it as UTF-8");
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** The line, from 1, that holds a position. Counted only when a message needs it, so reading pays nothing. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at !== -1 && at < position; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** A piece of the user's text, short enough for a message. */
export const quote = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
