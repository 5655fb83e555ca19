import { FamilyRefused } from "../family/registry.ts";

/** The run stops when the study suits none of this many readable models at its start. */
const REFUSALS_TO_STOP = 20;

export type Turn<T> = { index: number } & ({ value: T } | { error: unknown });

/**
 * Starts `count` items in order. Failures are held back until one item can start: a study that suits no model stops
 * the run before any work, while a stray file of another family fails alone wherever it stands.
 */
export async function* screen<T>(
  count: number,
  start: (index: number) => Promise<T>,
  signal?: AbortSignal,
): AsyncGenerator<Turn<T>> {
  const held: Turn<T>[] = [];
  const refusals: FamilyRefused[] = [];
  let started = false;
  for (let index = 0; index < count && refusals.length < REFUSALS_TO_STOP; index++) {
    if (signal?.aborted) return;
    const turn = await start(index).then(
      (value) => ({ index, value }),
      (error) => ({ index, error }),
    );
    held.push(turn);
    started ||= "value" in turn;
    if (started) yield* held.splice(0);
    else if ("error" in turn && turn.error instanceof FamilyRefused) refusals.push(turn.error);
  }
  if (!started && refusals.length > 0) throw refusals[0];
  yield* held;
}
