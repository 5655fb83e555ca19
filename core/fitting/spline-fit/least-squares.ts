import { basisCount, grevillePoints, type KnotVector } from "../../geometry/splines/knots.ts";
import { Envelope } from "../../numerics/linear/envelope.ts";
import { evenBasis, sampleCount } from "../template/boundary-nets.ts";
import type { QuadNet } from "../template/control-nets.ts";

/** The weight of a bend in the control polygon, beside that of one sample. */
const FAIRING = 0.02;

/** A row of a least-squares problem: entries from column `first` on, and the sample that it should equal, if any. */
interface Row {
  first: number;
  entries: number[];
  sample?: number;
}

function rowsOf(axis: KnotVector): Row[] {
  const { first, values, width } = evenBasis(axis, sampleCount(axis));
  const rows = Array.from(
    first,
    (start, sample): Row => ({
      first: start,
      entries: [...values.subarray(sample * width, (sample + 1) * width)],
      sample,
    }),
  );
  const sites = grevillePoints(axis);
  for (let at = 1; at + 1 < sites.length; at++) {
    const share = (sites[at] - sites[at - 1]) / (sites[at + 1] - sites[at - 1]);
    rows.push({ first: at - 1, entries: [1 - share, -1, share].map((entry) => 2 * Math.sqrt(FAIRING) * entry) });
  }
  return rows;
}

/**
 * The matrix, a column for each sample, that fits a curve to even samples and passes through the first and last.
 * Applied along both directions of a quad, it makes each border depend on that border's samples alone.
 */
export function curveFitter(axis: KnotVector): Float64Array {
  const [count, samples] = [basisCount(axis), sampleCount(axis)];
  const normal = new Envelope(new Int32Array(count));
  const fitter = new Float64Array(count * samples);
  const pinnedTo = new Map([
    [0, 0],
    [count - 1, samples - 1],
  ]);
  for (const [point, sample] of pinnedTo) {
    normal.add(point, point, 1);
    fitter[sample * count + point] = 1;
  }
  for (const { first, entries, sample } of rowsOf(axis)) {
    for (const [i, entry] of entries.entries()) {
      if (pinnedTo.has(first + i)) continue;
      if (sample !== undefined) fitter[sample * count + first + i] += entry;
      for (const [j, other] of entries.entries()) {
        const pin = pinnedTo.get(first + j);
        if (pin !== undefined) fitter[pin * count + first + i] -= entry * other;
        else if (j <= i) normal.add(first + i, first + j, entry * other);
      }
    }
  }
  normal.factor();
  for (let sample = 0; sample < samples; sample++) {
    normal.forward(fitter, sample * count);
    normal.backward(fitter, sample * count);
  }
  return fitter;
}

/** Sets a quad's control points from its grid of samples. `fitters` holds a `curveFitter` for each size of curve. */
export function fitQuad(
  { axes, ids }: QuadNet,
  fitters: Map<number, Float64Array>,
  samples: Float64Array,
  points: Float64Array,
): void {
  const [columns, rows] = axes.map(basisCount);
  const [along, across] = [columns, rows].map((count) => fitters.get(count) ?? new Float64Array());
  const [perRow, sampleRows] = axes.map((axis) => sampleCount(axis));
  const net = new Float64Array(3 * ids.length);
  for (let j = 0; j < sampleRows; j++) {
    for (let column = 0; column < columns; column++) {
      for (let c = 0; c < 3; c++) {
        let sum = 0;
        for (let i = 0; i < perRow; i++) sum += along[i * columns + column] * samples[3 * (j * perRow + i) + c];
        for (let row = 0; row < rows; row++) net[3 * (row * columns + column) + c] += across[j * rows + row] * sum;
      }
    }
  }
  for (const [at, id] of ids.entries()) points.set(net.subarray(3 * at, 3 * at + 3), 3 * id);
}
