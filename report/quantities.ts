// What a number of a row or a field measures, told by its name alone, so that it serves any physics.

export interface Units {
  length?: string;
  temperature?: string;
}

/** In a unit, L stands for that of length and T for that of temperature. */
type Kind = [name: RegExp, unit: string, errorScale?: (key: string) => string[]];

const own = (key: string): string[] => [key];

/** The first match counts. An error is a share of the number under one key, or of the difference between two. */
const KINDS: Kind[] = [
  [/^(parameters|gradients|fit)\.|Sensitivity$/, ""],
  [/^seconds\./, "s"],
  [/^probes\.|temperature$/i, "T", () => ["maxTemperature", "minTemperature"]],
  [/displacement(\.[xyz])?$/i, "L", () => ["maxDisplacement"]],
  [/^points\..*\.(stress\.\w+|vonMises)$/, "Pa", (key) => [key.replace(/stress\.\w+$/, "vonMises")]],
  [/(stress|vonMises)$/i, "Pa"],
  [/\.reaction\.[xyz]$/, "N", own],
  [/^faces\..*\.heatFlow$/, "W", own],
  [/^balance\.(source|heatFlow)$/, "W"],
  [/^heatFlux$/, "W/m²"],
  [/^frequencies\.|Frequency$/, "Hz", own],
  [/^energy$/, "", own],
  [/\.area$/, "L²"],
  [/^volume$/, "L³"],
];

const kindOf = (key: string): Kind | undefined => KINDS.find(([name]) => name.test(key));

export const lengthSymbol = (length: string): string => length.replace("um", "µm");

/** Nothing where the study leaves the units to its author. */
export function unitOf(key: string, { length, temperature }: Units = {}): string | undefined {
  const unit = kindOf(key)?.[1];
  if (unit === "T") return temperature?.replace("C", "°C");
  if (unit === "s") return unit;
  return length && unit ? unit.replace("L", lengthSymbol(length)) : undefined;
}

/** The estimated error of a row's number, in its own unit. Nothing where the estimate does not cover it. */
export function errorOf(key: string, numberAt: (key: string) => number | undefined): number | undefined {
  const [share, keys] = [numberAt("estimatedError"), kindOf(key)?.[2]?.(key)];
  const [high, low = 0] = keys?.map((each) => numberAt(each) ?? Number.NaN) ?? [];
  const error = (share ?? Number.NaN) * Math.abs(high - low);
  return Number.isFinite(error) ? error : undefined;
}

/** `heatFlux` as "Heat flux". */
export function wordsOf(name: string): string {
  const words = name.replace(/(?<=[a-z])(?=[A-Z\d])/g, " ").toLowerCase();
  return (words[0].toUpperCase() + words.slice(1)).replace("mises", "Mises");
}
