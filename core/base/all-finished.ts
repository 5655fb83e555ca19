/** As `Promise.all`, but nothing still runs when it rejects, which it does with the first failure in the list. */
export const allFinished = <T>(work: Promise<T>[]): Promise<T[]> =>
  Promise.allSettled(work).then(() => Promise.all(work));
