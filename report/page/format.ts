import type { Column } from "../data.ts";

export function figure(value: number | null, digits = 6): string {
  if (value === null) return "";
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value);
  if (size < 1e-3 || size >= 1e9) return value.toExponential(Math.max(2, digits - 3));
  return String(Number(value.toPrecision(digits)));
}

/** Enough digits to tell apart numbers that lie `step` apart, near `value`. */
export const figureAmong = (value: number, step: number): string =>
  figure(value, Math.min(10, Math.max(4, Math.ceil(Math.log10(Math.abs(value) / step || 1)) + 1)));

export const whole = (count: number): string => count.toLocaleString("en-US");

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${whole(count)} ${count === 1 ? one : many}`;

export const titleOf = ({ group, label }: Column): string =>
  group && group !== "parameters" ? `${group}.${label}` : label;
