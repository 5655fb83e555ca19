import * as z from "zod";
import { SIDES } from "../splines/model.ts";
import { suggest } from "../suggest.ts";

export const MAX_STUDY_DEGREE = 10;

function unknownKey(key: string, known: string[]): string {
  // In `{ temperature: 1,5 }` the comma starts a new key.
  const remedy = /^\d/.test(key) ? "Write decimals with a point, as in 1.5." : suggest(key, known);
  return `unknown key "${key.slice(0, 80)}". ${remedy}`;
}

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? unknownKey(issue.keys[0], Object.keys(shape)) : undefined),
  }) as z.ZodObject<Shape, z.core.$strict>;
}

/** How many of `values` are there. */
const given = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;

const formula = z.union([z.number(), z.string()]);

const selector = z.union([
  z.string().min(1).describe("`all`, or a label from the model's file"),
  z.int().describe("A numbered label from the model's file"),
  section({
    label: z.union([z.string(), z.int()]).optional().describe("A label from the model's file, even one called `all`"),
    patch: z.int().min(0).optional().describe("Counted from 0 in the file's order"),
    side: z.enum(SIDES).optional(),
    where: z.string().optional().describe("A test in x, y and z that holds all over a face's interior"),
  })
    .refine(
      ({ label, patch, side, where }) => given(label, patch, where) === 1 && given(patch) === given(side),
      "give `patch` with `side`, or `where`, or `label`. To take several, list them.",
    )
    .meta({ oneOf: [{ required: ["label"] }, { required: ["patch", "side"] }, { required: ["where"] }] }),
]);

const boundaryEntry = section({
  on: z.union([selector, z.array(selector).min(1)]).describe("The faces that this entry takes"),
  temperature: formula.optional().describe("A fixed temperature"),
  flux: formula.optional().describe("Heat flux into the body"),
  convection: section({ coefficient: formula, ambient: formula }).optional(),
})
  .refine(
    ({ temperature, flux, convection }) => given(temperature, flux, convection) === 1,
    "give exactly one of temperature, flux and convection.",
  )
  .meta({ oneOf: ["temperature", "flux", "convection"].map((key) => ({ required: [key] })) });

const setupShape = {
  discretization: section({
    degree: z.int().min(1).max(MAX_STUDY_DEGREE).optional().describe("By default the geometry's highest, at least 2"),
    refine: z.int().min(0).default(0).describe("How many times every knot span is halved"),
  }).prefault({}),
  method: z.enum(["lookup", "bezier", "gauss"]).default("lookup").describe("How the matrix is assembled"),
  bezier: section({
    subdivide: z.int().min(0).max(4).default(0).describe("How many times each element is halved before the fit"),
    raiseDegree: z.int().min(0).max(12).default(0).describe("Added to the fit's degree, 3p - 3"),
  })
    .optional()
    .describe("Ways to tighten the bezier method"),
  physics: section({
    type: z.enum(["heat"]).default("heat").describe("-div(conductivity grad T) = source"),
    conductivity: z
      .union([formula, z.array(formula).min(1)])
      .default(1)
      .describe("A number, an expression, or a list with one a patch"),
    source: formula.default(0).describe("Heat generated in a unit of volume"),
    exact: formula.optional().describe("The exact temperature, to report the error"),
  }),
  boundary: z.array(boundaryEntry).describe("Later entries win; unnamed faces are insulated"),
  solver: section({
    tolerance: z.number().gt(0).lt(1).optional().describe("Relative residual"),
    maxIterations: z.int().min(1).optional().describe("A model that needs more fails"),
  }).prefault({}),
};

/** The part of a study that says how to solve a model, wherever the model comes from. */
export const setupSchema = section(setupShape);

export const studySchema = section({
  $schema: z.string().optional(),
  models: z
    .union([z.string().min(1), z.array(z.string().min(1)).min(1)])
    .describe("Files, folders or patterns, absolute or relative to the study"),
  ...setupShape,
  output: section({
    fields: z.boolean().default(true).describe("Write a .vtu file and a spline solution for each model"),
    report: z.boolean().default(true).describe("Write the report"),
    matrix: z.boolean().default(false).describe("Write each model's linear system as Matrix Market files"),
  }).prefault({}),
}).meta({ title: "isofleet study" });

export type Selector = z.output<typeof selector>;
export type Setup = z.output<typeof setupSchema>;
export type SetupInput = z.input<typeof setupSchema>;
export type Study = z.output<typeof studySchema>;
export type StudyInput = z.input<typeof studySchema>;
