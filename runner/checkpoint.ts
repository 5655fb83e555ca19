import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../core/base/errors.ts";
import type { Model } from "../core/geometry/splines/model.ts";
import type { Course } from "../core/optimize/optimizer.ts";
import { physicsOf } from "../core/physics/table.ts";
import type { Mesh } from "../core/spaces/patches/plan/mesh.ts";
import type { Study } from "../core/study/schema/schema.ts";

export const HISTORY_JSON = "history.json";
const FORMAT_VERSION = 1;

const checkpointSchema = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  fingerprint: z.string(),
  converged: z.boolean(),
  obstacle: z.string().optional(),
  mesh: z.record(z.string(), z.unknown()).optional(),
  steps: z
    .array(
      z.object({
        objective: z.number(),
        volume: z.number(),
        minScaledJacobian: z.number(),
        parameters: z.record(z.string(), z.number()).optional(),
      }),
    )
    .min(1),
  position: z.object({ x: z.array(z.number().min(0).max(1)), stepLength: z.number() }),
});

/** `mesh` is the one that the descent holds, where accuracy control chose it. */
export type Checkpoint = Course & { mesh?: Mesh };

/** Of all that decides an optimization's course. The number of steps and what is written may change between runs. */
export function fingerprintOf(study: Study, models: Model[]): string {
  const { discretization, method, bezier, physics, boundary, solver, parameters, shape, optimize } = study;
  const facts = [
    { ...discretization, refine: discretization.refine ?? 0 },
    method,
    bezier,
    Object.assign({ type: physics.type }, physicsOf(physics).defaults, physics),
    boundary,
    solver,
    parameters,
    shape,
    { ...optimize, maxSteps: 0 },
    ...[study.accuracy, study.units].filter((fact) => fact !== undefined),
  ];
  return createHash("sha256")
    .update(JSON.stringify([facts, models]))
    .digest("hex")
    .slice(0, 32);
}

export const historyJson = (fingerprint: string, { converged, obstacle, steps, position, mesh }: Checkpoint): string =>
  `${JSON.stringify({ formatVersion: FORMAT_VERSION, fingerprint, converged, obstacle, steps, position, mesh })}\n`;

/** Where an earlier run of the same optimization into this folder stopped. */
export function earlierCourse(folder: string, fingerprint: string): Checkpoint | undefined {
  const path = join(folder, HISTORY_JSON);
  if (!existsSync(path)) return undefined;
  const refusal = (cause: string): InputError =>
    new InputError(`${path} ${cause}. Choose another folder, or add --restart`);
  let stored: z.output<typeof checkpointSchema>;
  try {
    stored = checkpointSchema.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    throw refusal("is damaged, or from a later version of isofleet");
  }
  if (stored.fingerprint !== fingerprint) throw refusal("is from another study or model");
  return stored as Checkpoint;
}
