import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../core/base/errors.ts";

/** A failure of the file system in plain words. Other errors stay as they are. */
export function fileError(action: string, error: unknown): unknown {
  const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return known ? new InputError(`${action}: ${known[1]}`) : error;
}

/** The bytes of a file, whose size is checked before any are read. Errors do not name the file. */
export function readInput(path: string, checkSize: (bytes: number) => void): Uint8Array {
  try {
    const stats = statSync(path);
    if (!stats.isFile())
      throw new InputError(`this is ${stats.isDirectory() ? "a folder" : "a device or pipe"}, not a file`);
    checkSize(stats.size);
    return readFileSync(path);
  } catch (error) {
    throw fileError("the file cannot be read", error);
  }
}
