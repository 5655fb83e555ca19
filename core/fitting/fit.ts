import type { Model } from "../splines/model.ts";
import type { Surface } from "../surfaces/types.ts";

/** Changes whenever the same input would give another volume. Keys cached fits. */
export const FIT_VERSION = 1;

export interface FitOptions {
  degree?: number;
  /** Elements along every direction of every block. By default they follow the blocks' sizes. */
  elements?: number;
}

export interface FitQuality {
  /** Between the volume's boundary and the surface, both ways, as shares of the surface's bounding-box diagonal. */
  rmsDistance: number;
  maxDistance: number;
  /** |volume / the surface's volume - 1|. */
  volumeError: number;
  minScaledJacobian: number;
}

export interface Fit {
  model: Model;
  quality: FitQuality;
  /** The surface, cut along the traced paths, and for each triangle its face of the template: 6 · block + side. */
  partition: { surface: Surface; regions: Int32Array };
}
