import type { Model } from "../splines/model.ts";
import { blockPatch, type PointMap } from "./blocks.ts";

export interface HeatSinkOptions {
  fins: number;
  /** Of the fins above the plate, in metres. */
  height: number;
}

const FIN = 0.004;
const GAP = 0.008;
const PLATE = 0.005;
const DEPTH = 0.04;

/**
 * A plate that lies on z = 0, with upright fins in a row along x, in metres. Its patches are the plate's strips from
 * left to right, every other one under a fin, and then the fins.
 */
export function heatSink({ fins, height }: HeatSinkOptions): Model {
  const place: PointMap = (x, y, z) => {
    const [pair, rest] = [Math.floor(x / 2), x % 2];
    const across = pair * (FIN + GAP) + FIN * Math.min(1, rest) + GAP * Math.max(0, rest - 1);
    return [across, DEPTH * y, PLATE * Math.min(1, z) + height * Math.max(0, z - 1)];
  };
  const strips = Array.from({ length: 2 * fins - 1 }, (_, strip) => blockPatch([strip, 0, 0], 2, 1, place));
  const uprights = Array.from({ length: fins }, (_, fin) => blockPatch([2 * fin, 0, 1], 2, 1, place));
  return { patches: [...strips, ...uprights] };
}
