export interface FitOptions {
  degree?: number;
  /** Elements along every direction of every block. By default they follow the blocks' sizes. */
  elements?: number;
}

export const DEFAULT_FIT_DEGREE = 3;
export const MAX_FIT_DEGREE = 6;
export const MAX_FIT_ELEMENTS = 32;
