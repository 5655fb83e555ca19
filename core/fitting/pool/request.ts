import type { Model } from "../../geometry/splines/model.ts";
import type { NamedFile } from "../../geometry/surfaces/types.ts";
import type { FitOptions, FitQuality } from "../fit.ts";

/** What the members of a family share. */
export interface FitSetup {
  template: NamedFile;
  options?: FitOptions;
}

/** Errors name the anchors' file and the template where the fault is theirs. The caller adds the surface's name. */
export interface FitRequest extends FitSetup {
  surface: Uint8Array;
  anchors: NamedFile;
}

export interface FittedVolume {
  model: Model;
  quality: FitQuality;
}

export interface FitResult extends FittedVolume {
  /** Of reading and fitting on a thread. Zero where the volume came from the cache. */
  seconds: number;
  /** The surface's partition as a .vtu file, where it was asked for. */
  partition?: Uint8Array;
}

/** An InputError loses its class between threads, so it travels as a value. */
export type Reply<T> = { value: T } | { refusal: string };
