import * as z from "zod";
import { OBJECTIVES } from "../../physics/table.ts";
import { formula, given, section } from "./parts.ts";
import { selectors } from "./selector-schema.ts";

const MOST_BLENDED = 100;

const bounds = { from: z.number(), to: z.number() };
const EMPTY_RANGE = "the range is empty: `to` is below `from`.";

const range = section({
  ...bounds,
  count: z.int().min(1).optional().describe("Evenly spaced values, both ends included"),
  step: z.number().gt(0).optional(),
})
  .refine(({ from, to }) => from <= to, EMPTY_RANGE)
  .refine(({ count, step }) => given(count, step) <= 1, "give count or step, not both.");

const optimize = section({
  objective: z.enum(OBJECTIVES),
  goal: z.enum(["minimize", "maximize"]).default("minimize"),
  parameters: z
    .record(
      z.string(),
      section(bounds).refine(({ from, to }) => from < to, "the range is empty: `to` must be above `from`."),
    )
    .optional()
    .describe("The shape parameters that may change, with their bounds. Each starts at its value in `parameters`"),
  controlPoints: section({
    on: selectors.optional().describe("Only the control points of these faces"),
    where: z.string().optional().describe("Only the control points that pass this test in x, y and z"),
    along: z
      .array(z.enum(["x", "y", "z"]))
      .min(1)
      .default(["x", "y", "z"]),
    maxMove: z.number().gt(0).describe("How far each coordinate may move"),
  })
    .optional()
    .describe("The control points that may move"),
  volume: z
    .union([z.enum(["keep"]), section({ min: z.number().optional(), max: z.number().optional() })])
    .optional()
    .describe("Hold the volume at the start's, or between bounds"),
  maxSteps: z.int().min(1).default(50),
  tolerance: z.number().gt(0).lt(1).default(1e-4).describe("Stop when no variable moves by this share of its range"),
}).refine(
  ({ parameters, controlPoints }) => given(parameters, controlPoints) === 1,
  "give either parameters or controlPoints.",
);

/** The keys of a study that vary its shapes and its physics. */
export const designShape = {
  parameters: z
    .record(z.string(), z.union([z.number(), z.array(z.number()).min(1), range]))
    .optional()
    .describe("Names for use in any expression, each with a value, a list or a range. Every combination is a case"),
  sampling: section({
    latinHypercube: z.int().min(1).describe("How many samples"),
    seed: z.int().default(1),
  })
    .optional()
    .describe("Samples the ranges that have neither count nor step"),
  shape: section({
    blend: z
      .union([formula, z.array(formula).min(1).max(MOST_BLENDED)])
      .optional()
      .describe("For each model after the first, how far the shape moves from the first towards it"),
    displacement: section({ x: formula.default(0), y: formula.default(0), z: formula.default(0) })
      .optional()
      .describe("Added to every control point"),
  }).optional(),
  optimize: optimize.optional().describe("What `isofleet optimize` does"),
};
