export const METRES = { m: 1, cm: 0.01, mm: 0.001, um: 1e-6, in: 0.0254 };
export type LengthUnit = keyof typeof METRES;
export const LENGTH_UNITS = Object.keys(METRES) as [LengthUnit, ...LengthUnit[]];

export const unitOf = (metres: number): LengthUnit | undefined =>
  LENGTH_UNITS.find((unit) => Math.abs(METRES[unit] / metres - 1) < 1e-6);

export const describeUnit = (metres: number): string => unitOf(metres) ?? `units of ${metres} m`;
