export type Triple<T> = [T, T, T];

export function mapTriple<T, U>(items: Readonly<Triple<T>>, change: (item: T, axis: number) => U): Triple<U> {
  return [change(items[0], 0), change(items[1], 1), change(items[2], 2)];
}
