/** A fault in what the user gave. Its message is shown as it is, with no stack trace, and it is never retried. */
export class InputError extends Error {
  override name = "InputError";
}
