import { createHash } from "node:crypto";
import type { Model } from "../splines/model.ts";
import type { Topology } from "./types.ts";

/**
 * Knots are compared in steps of 1e-5. A knot printed with six decimals or more lies in the same step as the exact one
 * unless that is close to a border, and the offset puts the borders where rounding rarely carries a knot across.
 */
const knotStep = (knot: number): number => Math.floor(knot * 1e5 + 0.5505);

/** Equal for models that share topology, degrees and knots, whatever their control points and weights. */
export function familyKey({ patches, planar }: Model, { interfaces, collapsed }: Topology): string {
  const description = [
    // A repeated knot is marked, so that it differs from two knots that are merely close.
    patches.map(({ axes }) =>
      axes.map(({ degree, knots }) => [
        degree,
        Array.from(knots, (knot, i) => (knot === knots[i - 1] ? -1 : knotStep(knot))),
      ]),
    ),
    interfaces.map(({ faces, swapped, reversed }) => [faces, swapped, reversed]),
    collapsed.map(({ face, along }) => [face, along]),
    ...(planar ? ["planar"] : []),
  ];
  return createHash("sha256").update(JSON.stringify(description)).digest("hex").slice(0, 32);
}
