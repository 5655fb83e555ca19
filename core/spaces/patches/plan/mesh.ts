/** A mesh that accuracy control has chosen for a family, as plain JSON. */
export interface Mesh {
  /** For each direction of each patch, the knots that are added to those of `degree` and `refine`. */
  knots: number[][];
}
