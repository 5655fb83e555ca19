import { InputError } from "./errors.ts";

// Each limit is far above any real file, and is checked before memory is taken for what it limits.
export const MAX_FILE_BYTES = 256 * 2 ** 20;
export const MAX_XML_DEPTH = 64;
export const MAX_XML_ELEMENTS = 500_000;
export const MAX_XML_TAG_LENGTH = 10_000;
/** Characters in all tags together, which cost far more to parse than numbers do. */
export const MAX_XML_MARKUP = 20_000_000;
export const MAX_PATCHES = 20_000;
export const MAX_DEGREE = 20;
/** Over all patches of a model. */
export const MAX_CONTROL_POINTS = 10_000_000;

/** Says what is wrong where `count` things are more than `limit`. */
export const overLimit = (count: number, limit: number, things: string): string =>
  `${count} ${things} are more than the limit of ${limit}`;

export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new InputError(
    `the file has ${Math.ceil(bytes / 2 ** 20)} MB, more than the limit of ${MAX_FILE_BYTES / 2 ** 20} MB. Export a coarser one`,
  );
}
