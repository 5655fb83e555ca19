import { formatVector, type Vector, vectorAt } from "../../geometry/primitives/vector.ts";

/** A bounding box. Fitting works where it is centred and its diagonal is 1, so that no setting has a unit. */
export interface Frame {
  centre: Vector;
  diagonal: number;
}

export function frameOf(points: Float64Array, used: Int32Array): Frame {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const point of used) {
    for (let c = 0; c < 3; c++) {
      low[c] = Math.min(low[c], points[3 * point + c]);
      high[c] = Math.max(high[c], points[3 * point + c]);
    }
  }
  return {
    centre: [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2],
    diagonal: Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]),
  };
}

export const intoFrame = ({ centre, diagonal }: Frame, points: ArrayLike<number>): Float64Array =>
  new Float64Array(points).map((x, at) => (x - centre[at % 3]) / diagonal);

export const outOfFrame = ({ centre, diagonal }: Frame, points: ArrayLike<number>): Float64Array =>
  new Float64Array(points).map((x, at) => x * diagonal + centre[at % 3]);

/** A point of the frame, in the user's coordinates. */
export const describePlace = (frame: Frame, point: Vector): string =>
  formatVector(vectorAt(outOfFrame(frame, point), 0));
