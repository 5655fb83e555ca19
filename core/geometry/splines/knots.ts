/** A clamped knot vector on [0, 1]: each end is repeated `degree + 1` times, and no inner knot more than `degree`. */
export interface KnotVector {
  degree: number;
  knots: Float64Array;
}

export const basisCount = ({ degree, knots }: KnotVector): number => knots.length - degree - 1;

/** The distinct knots, which bound the elements. */
export function breakpoints({ knots }: KnotVector): Float64Array {
  return knots.filter((knot, index) => index === 0 || knot !== knots[index - 1]);
}

export function uniformKnots(degree: number, elements: number): KnotVector {
  const knotAt = (index: number): number => Math.min(1, Math.max(0, (index - degree) / elements));
  return { degree, knots: Float64Array.from({ length: elements + 2 * degree + 1 }, (_, index) => knotAt(index)) };
}

/** Raises the degree at equal continuity. An axis that is already as high is returned as it is. */
export function elevateKnots(axis: KnotVector, degree: number): KnotVector {
  if (degree <= axis.degree) return axis;
  const added = Array.from(breakpoints(axis)).flatMap((knot) => Array<number>(degree - axis.degree).fill(knot));
  return { degree, knots: Float64Array.from([...axis.knots, ...added]).sort() };
}

/** Halves every element `times` times. */
export function refineKnots(axis: KnotVector, times: number): KnotVector {
  const breaks = breakpoints(axis);
  const parts = 2 ** times;
  const knots = Array.from(axis.knots);
  for (let element = 0; element + 1 < breaks.length; element++) {
    const width = breaks[element + 1] - breaks[element];
    for (let part = 1; part < parts; part++) knots.push(breaks[element] + (width * part) / parts);
  }
  return { degree: axis.degree, knots: Float64Array.from(knots).sort() };
}

/** The knot averages: one point a basis function, at which interpolation is well posed. */
export function grevillePoints(axis: KnotVector): Float64Array {
  const { degree, knots } = axis;
  return Float64Array.from({ length: basisCount(axis) }, (_, index) => {
    let sum = 0;
    for (let offset = 1; offset <= degree; offset++) sum += knots[index + offset];
    return sum / degree;
  });
}
