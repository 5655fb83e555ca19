import { InputError } from "./errors.ts";

/** Runs `work`, and says in any InputError of it where that arose: a file, or a key of the study. */
export function withPlace<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}
