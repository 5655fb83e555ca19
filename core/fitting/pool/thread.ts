import workerpool from "workerpool";
import { InputError } from "../../base/errors.ts";
import { withPlace } from "../../base/place.ts";
import { readAnchors } from "../../formats/anchors/read-anchors.ts";
import { writePartitionVtu } from "../../formats/results/partition-vtu.ts";
import { readSurface } from "../../formats/surfaces/read-surface.ts";
import { readTemplate } from "../../formats/templates/read-template.ts";
import type { NamedFile, Template } from "../../geometry/surfaces/types.ts";
import { type FitOptions, type FitPlan, fitSurface, planFit } from "../fit.ts";
import type { FitResult, Reply } from "./request.ts";

interface Planned {
  template: Template;
  plan: FitPlan;
}

function plan({ name, bytes }: NamedFile, options: FitOptions): Planned {
  return withPlace(name, () => {
    const template = readTemplate(bytes);
    return { template, plan: planFit(template, options) };
  });
}

function fit(planned: Planned, surfaceBytes: Uint8Array, anchorsFile: NamedFile, withPartition: boolean): FitResult {
  const start = performance.now();
  const surface = readSurface(surfaceBytes);
  const anchors = withPlace(anchorsFile.name, () => readAnchors(anchorsFile.bytes, planned.template));
  const { model, quality, partition } = fitSurface(planned.plan, surface, anchors);
  const result = { model, quality, seconds: (performance.now() - start) / 1000 };
  return withPartition ? { ...result, partition: writePartitionVtu(partition.surface, partition.regions) } : result;
}

const replying =
  <P extends unknown[], T>(work: (...parameters: P) => T) =>
  (...parameters: P): Reply<T> => {
    try {
      return { value: work(...parameters) };
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.message };
      throw error;
    }
  };

workerpool.worker({ plan: replying(plan), fit: replying(fit) });
