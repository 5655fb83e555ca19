/** `start` is a reading of `performance.now`. */
export const secondsSince = (start: number): number => (performance.now() - start) / 1000;
