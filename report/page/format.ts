import type { Column } from "../data.ts";

export function figure(value: number | null, digits = 6): string {
  if (value === null) return "";
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value);
  if (size < 1e-3 || size >= 1e9) return value.toExponential(Math.max(2, digits - 3));
  return String(Number(value.toPrecision(digits)));
}

/** Rounded at the first decimal place that is finer than `step`. */
export function figureTo(value: number, step: number): string {
  if (!(step > 0)) return figure(value);
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(step)) + 1;
  if (digits < 1) return "0";
  const rounded = Number(value.toPrecision(Math.min(12, digits)));
  return Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}

/** Writes a column's numbers with equal decimals, so that they line up, unless their sizes lie far apart. */
export function columnFormat(values: (number | null)[]): (value: number | null) => string {
  const sizes = values.flatMap((value) => (value ? Math.abs(value) : []));
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const smallest = sizes.reduce((a, b) => Math.min(a, b), largest);
  if (largest < 1e-3 || largest >= 1e9 || smallest < 1e-3 * largest) return (value) => figure(value);
  const hasNoMore = (decimals: number): boolean =>
    sizes.every((size) => Math.abs(Math.round(size * 10 ** decimals) / 10 ** decimals - size) <= 1e-8 * size);
  let decimals = 0;
  while (decimals < 5 - Math.floor(Math.log10(largest)) && !hasNoMore(decimals)) decimals++;
  return (value) => value?.toFixed(decimals) ?? "";
}

export const whole = (count: number): string => count.toLocaleString("en-US");

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${whole(count)} ${count === 1 ? one : many}`;

export const withUnit = (label: string, unit?: string): string => (unit ? `${label} (${unit})` : label);

export const titleOf = ({ group, label, unit }: Column): string =>
  withUnit(group && group !== "parameters" && group !== "frequencies" ? `${group}.${label}` : label, unit);
