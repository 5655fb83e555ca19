import type { Vector } from "../../geometry/primitives/vector.ts";
import { formatVector, percent } from "../../geometry/primitives/vector.ts";

export type Obstacle = "memory" | "time" | "singular point";

const CAUSES: Record<Obstacle, string> = {
  memory: "a finer mesh would not fit in memory. Ask for less accuracy, or give the solver more memory",
  time: "the time for this model ran out. Ask for less accuracy, or solve it on a machine of your own",
  "singular point":
    "refining there gains too little, as at a singular point. Round a sharp corner, or smooth a condition that jumps",
};

/** The warning for a row that misses its accuracy. `figure` is the dotted key of the worst one, where that is known. */
export function shortfall(
  reached: number,
  accuracy: number,
  place: Vector,
  obstacle: Obstacle,
  figure?: string,
): string {
  const where = `${figure ? ` in ${figure}` : ""}, mostly near ${formatVector(place)}`;
  return `the estimated error is ${percent(reached)}${where}, above the accuracy of ${percent(accuracy)}: ${CAUSES[obstacle]}`;
}

export const isMemoryShortfall = (warning: string): boolean => warning.endsWith(CAUSES.memory);
export const isTimeShortfall = (warning: string): boolean => warning.endsWith(CAUSES.time);
