import type { Comparison } from "../seam/physics.ts";
import type { Result } from "../seam/problem.ts";
import type { HeatDetails, HeatFigures } from "./figures.ts";

/** A flow that is this small a share of the largest is held to that share, since it may be zero. */
const LEAST_FLOW = 0.05;
/** A range this small a share of the temperatures themselves is rounding. */
const LEAST_RANGE = 1e-9;
const LEAST_OF_SWING = 0.1;

export function compareHeat(
  { figures: coarse }: Result<HeatFigures>,
  { figures: fine, details }: Result<HeatFigures>,
): Comparison {
  const changes: Record<string, number> = {};
  const note = (key: string, before: number | undefined, after: number, scale: number): void => {
    changes[key] =
      before === undefined || before === after ? 0 : Math.abs(after - before) / (scale || Math.abs(before));
  };
  const size = Math.max(Math.abs(fine.maxTemperature), Math.abs(fine.minTemperature));
  const range = fine.maxTemperature - fine.minTemperature;
  // A body that has nearly come to rest is judged by the way that it came.
  const scale = Math.max(range, LEAST_OF_SWING * ((details as HeatDetails | undefined)?.swing ?? 0));
  const faded = scale / range;
  const uniform = range <= LEAST_RANGE * size;
  const noteTemperature = (key: string, before: number | undefined, after: number): void =>
    note(key, before, after, scale <= LEAST_RANGE * size ? size : scale);
  for (const key of ["meanTemperature", "minTemperature", "maxTemperature"] as const)
    noteTemperature(key, coarse[key], fine[key]);
  for (const [name, value] of Object.entries(fine.probes ?? {}))
    noteTemperature(`probes.${name}`, coarse.probes?.[name], value);
  if (!uniform) note("energy", coarse.energy, fine.energy, fine.energy * faded ** 2);
  const faces = Object.entries(fine.faces ?? {});
  const largest = Math.max(
    Math.abs(fine.balance?.source ?? 0),
    (2 * fine.energy) / range || 0,
    ...faces.map(([, face]) => Math.abs(face.heatFlow)),
  );
  for (const [name, { meanTemperature, heatFlow }] of faces) {
    const before = coarse.faces?.[name];
    noteTemperature(`faces.${name}.meanTemperature`, before?.meanTemperature, meanTemperature);
    if (!uniform)
      note(
        `faces.${name}.heatFlow`,
        before?.heatFlow,
        heatFlow,
        faded * Math.max(Math.abs(heatFlow), LEAST_FLOW * largest),
      );
  }
  const seriesOf = ({ history }: HeatFigures): number[] =>
    history ? [history.meanTemperature, history.maxTemperature, ...Object.values(history.probes)].flat() : [];
  const [before, after] = [coarse, fine].map(seriesOf);
  const swing = Math.max((details as HeatDetails | undefined)?.swing ?? 0, LEAST_RANGE * size);
  if (after.length > 0)
    note(
      "history",
      0,
      after.reduce((most, value, at) => Math.max(most, Math.abs(value - (before[at] ?? value))), 0),
      swing,
    );
  return { changes, warnings: [] };
}
