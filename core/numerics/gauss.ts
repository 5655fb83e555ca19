export interface GaussRule {
  points: Float64Array;
  weights: Float64Array;
}

const rules = new Map<number, GaussRule>();

/** The first `count` Legendre polynomials at `t`, scaled to be orthonormal on [0, 1]. */
export function legendreValues(count: number, t: number): Float64Array {
  const values = new Float64Array(count);
  let previous = 0;
  let current = 1;
  for (let degree = 0; degree < count; degree++) {
    values[degree] = current * Math.sqrt(2 * degree + 1);
    const next = ((2 * degree + 1) * (2 * t - 1) * current - degree * previous) / (degree + 1);
    previous = current;
    current = next;
  }
  return values;
}

function computeRule(count: number): GaussRule {
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    let x = -Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 6; step++) {
      const values = legendreValues(count + 1, (x + 1) / 2);
      const top = values[count] / Math.sqrt(2 * count + 1);
      slope = (count * (x * top - values[count - 1] / Math.sqrt(2 * count - 1))) / (x * x - 1);
      x -= top / slope;
    }
    points[index] = (x + 1) / 2;
    weights[index] = 1 / ((1 - x * x) * slope * slope);
  }
  return { points, weights };
}

/** Gauss-Legendre on [0, 1], exact to degree `2 * count - 1`. The arrays are shared: do not change them. */
export function gaussRule(count: number): GaussRule {
  const rule = rules.get(count) ?? computeRule(count);
  rules.set(count, rule);
  return rule;
}

/** `count` Gauss points between each two neighbouring breaks. */
export function compositeGaussRule(breaks: ArrayLike<number>, count: number): GaussRule {
  const unit = gaussRule(count);
  const points = new Float64Array((breaks.length - 1) * count);
  const weights = new Float64Array(points.length);
  for (let span = 0; span + 1 < breaks.length; span++) {
    const width = breaks[span + 1] - breaks[span];
    for (let index = 0; index < count; index++) {
      points[span * count + index] = breaks[span] + width * unit.points[index];
      weights[span * count + index] = width * unit.weights[index];
    }
  }
  return { points, weights };
}
