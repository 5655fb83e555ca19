import { writeGismo } from "../../core/formats/splines/gismo-writer.ts";
import { blockModel } from "../../core/geometry/shapes/blocks.ts";

/** A box from the origin to (length, 1, 1), of two patches along x. */
export const bar = (length = 1, degree = 2) =>
  blockModel({ blocks: [2, 1, 1], degree, elements: 1, map: (x, y, z) => [length * x, y, z] });

export const barFile = (length = 1, degree = 2) => writeGismo(bar(length, degree));

/** On a bar of length L this gives T = x / L, whose energy is 1 / 2L. */
export const ROD = {
  physics: { type: "heat" as const },
  boundary: [
    { on: { where: "x < 1e-9" }, temperature: 0 },
    { on: { patch: 1, side: "u1" as const }, temperature: 1 },
  ],
};

export const FIXED_MESH = { discretization: { refine: 0 } };

export const rodStudy = (changes = {}) => ({ models: ["shapes/*.xml"], ...ROD, ...changes });
