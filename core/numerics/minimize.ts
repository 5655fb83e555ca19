/** A symmetric 3 × 3 matrix for each point: xx, yy, zz, and yz, zx, xy. */
export interface Stiffness {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
}

/** Returns its value, and adds its gradient and, if asked, its stiffness. */
export type Objective = (points: Float64Array, gradient: Float64Array, stiffness?: Stiffness) => number;

const MEMORY = 6;
const MAX_HALVINGS = 20;

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** out = a + factor · b. */
function combine(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let at = 0; at < out.length; at++) out[at] = a[at] + factor * b[at];
}

/** out = factor · stiffness⁻¹ · vector, point by point. */
function solve({ diagonal, offDiagonal }: Stiffness, factor: number, vector: Float64Array, out: Float64Array): void {
  for (let at = 0; at < out.length; at += 3) {
    const xx = diagonal[at];
    const yy = diagonal[at + 1];
    const zz = diagonal[at + 2];
    const yz = offDiagonal[at];
    const zx = offDiagonal[at + 1];
    const xy = offDiagonal[at + 2];
    const a = yy * zz - yz * yz;
    const b = yz * zx - xy * zz;
    const c = xy * yz - yy * zx;
    const d = xy * zx - xx * yz;
    const scale = factor / (xx * a + xy * b + zx * c);
    const x = vector[at];
    const y = vector[at + 1];
    const z = vector[at + 2];
    out[at] = scale * (a * x + b * y + c * z);
    out[at + 1] = scale * (b * x + (xx * zz - zx * zx) * y + d * z);
    out[at + 2] = scale * (c * x + d * y + (xx * yy - xy * xy) * z);
  }
}

interface Pair {
  step: Float64Array;
  change: Float64Array;
  curvature: number;
}

/** Limited-memory BFGS, preconditioned by each point's own stiffness. */
export class Minimizer {
  readonly #pairs: Pair[];
  readonly #vectors: Float64Array[];

  constructor(size: number) {
    const vector = (): Float64Array => new Float64Array(size);
    this.#pairs = Array.from({ length: MEMORY }, () => ({ step: vector(), change: vector(), curvature: 0 }));
    this.#vectors = Array.from({ length: 6 }, vector);
  }

  /** The two-loop recursion, newest pair first. The result points uphill. */
  #direction(known: Pair[], stiffness: Stiffness, gradient: Float64Array, out: Float64Array): void {
    let scale = 0.2;
    if (known.length > 0) {
      solve(stiffness, 1, known[0].change, out);
      scale = known[0].curvature / inner(known[0].change, out);
    }
    out.set(gradient);
    const shares = known.map(({ step, change, curvature }) => {
      const share = inner(step, out) / curvature;
      combine(out, out, -share, change);
      return share;
    });
    solve(stiffness, scale, out, out);
    for (let at = known.length - 1; at >= 0; at--)
      combine(out, out, shares[at] - inner(known[at].change, out) / known[at].curvature, known[at].step);
  }

  /** Moves the points downhill, and returns the objective's value. Its last call is at the result. */
  descend(objective: Objective, points: Float64Array, steps: number): number {
    const [gradient, direction, trial, trialGradient, diagonal, offDiagonal] = this.#vectors;
    const stiffness = { diagonal: diagonal.fill(0), offDiagonal: offDiagonal.fill(0) };
    const pairs = this.#pairs;
    let value = objective(points, gradient.fill(0), stiffness);
    for (let count = 0, known = 0; count < steps; count++) {
      this.#direction(pairs.slice(0, known), stiffness, gradient, direction);
      const slope = inner(gradient, direction);
      let reached = Infinity;
      for (let tries = 0, length = 1; !(reached <= value - 1e-4 * length * slope); tries++, length /= 3) {
        if (tries === MAX_HALVINGS || !(slope > 0)) return objective(points, gradient.fill(0));
        combine(trial, points, -length, direction);
        reached = objective(trial, trialGradient.fill(0));
      }
      const pair = pairs[MEMORY - 1];
      combine(pair.step, trial, -1, points);
      combine(pair.change, trialGradient, -1, gradient);
      pair.curvature = inner(pair.step, pair.change);
      if (pair.curvature > 0) pairs.unshift(...pairs.splice(MEMORY - 1));
      known = pair.curvature > 0 ? Math.min(MEMORY, known + 1) : Math.min(MEMORY - 1, known);
      points.set(trial);
      gradient.set(trialGradient);
      value = reached;
    }
    return value;
  }
}

/** Adds `even` · I + `steep` · n nᵀ to the matrix that starts at `at`. */
export function addSpring(
  { diagonal, offDiagonal }: Stiffness,
  at: number,
  even: number,
  steep: number,
  x: number,
  y: number,
  z: number,
): void {
  diagonal[at] += even + steep * x * x;
  diagonal[at + 1] += even + steep * y * y;
  diagonal[at + 2] += even + steep * z * z;
  offDiagonal[at] += steep * y * z;
  offDiagonal[at + 1] += steep * z * x;
  offDiagonal[at + 2] += steep * x * y;
}
