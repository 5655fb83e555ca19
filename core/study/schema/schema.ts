import * as z from "zod";
import { MAX_FIT_DEGREE, MAX_FIT_ELEMENTS } from "../../fitting/template/options.ts";
import { OBJECTIVES } from "../../physics/table.ts";
import { designShape } from "./design-schema.ts";
import { section } from "./parts.ts";
import { boundaryEntry, physicsSection } from "./physics-schema.ts";
import { selectors } from "./selector-schema.ts";
import { LENGTH_UNITS } from "./units.ts";

const MAX_STUDY_DEGREE = 10;

const setupShape = {
  accuracy: z
    .number()
    .min(1e-6)
    .max(0.5)
    .optional()
    .describe("The relative error asked for. By default 0.01, unless `refine` is given"),
  units: section({
    length: z.enum(LENGTH_UNITS).optional().describe("Of models, coordinates and displacements. All else is then SI"),
    temperature: z.enum(["C", "K"]).optional().describe("Radiation needs it"),
  }).optional(),
  time: section({
    end: z.number().gt(0).describe("In seconds, from 0"),
    outputs: z.int().min(1).max(200).optional().describe("How many evenly spaced states are written. By default 10"),
  })
    .optional()
    .describe("Makes heat transient"),
  discretization: section({
    degree: z.int().min(1).max(MAX_STUDY_DEGREE).optional().describe("By default the geometry's highest, at least 2"),
    refine: z
      .int()
      .min(0)
      .optional()
      .describe("How many times every knot span is halved. Without `accuracy`, it fixes the mesh"),
  }).prefault({}),
  method: z.enum(["lookup", "bezier", "gauss"]).default("lookup").describe("How the matrix is assembled"),
  bezier: section({
    subdivide: z.int().min(0).max(4).default(0).describe("How many times each element is halved before the fit"),
    raiseDegree: z.int().min(0).max(12).default(0).describe("Added to the fit's degree, 3p - 3"),
  })
    .optional()
    .describe("Ways to tighten the bezier method"),
  physics: physicsSection,
  boundary: z.array(boundaryEntry).describe("Later entries win; unnamed faces are insulated and free"),
  solver: section({
    tolerance: z.number().gt(0).lt(1).optional().describe("Relative residual"),
    maxIterations: z.int().min(1).optional().describe("A model that needs more fails"),
  }).prefault({}),
  measures: section({
    probes: z
      .record(z.string(), z.array(z.number()).min(2).max(3))
      .default({})
      .describe("Named points [x, y, z] of the family's first model, which follow the shape"),
    faces: z
      .record(z.string(), selectors)
      .default({})
      .describe("Named faces, for their area and what passes through them"),
  }).optional(),
  gradients: z.array(z.enum(OBJECTIVES)).optional().describe("The figures to differentiate with respect to the shape"),
};

/** The part of a study that says how to solve a model, wherever the model comes from. */
export const setupSchema = section(setupShape);

export const studySchema = section({
  $schema: z.string().optional(),
  models: z
    .union([z.string().min(1), z.array(z.string().min(1)).min(1)])
    .describe("Files, folders or patterns, absolute or relative to the study"),
  template: z.string().min(1).optional().describe("Hexahedral blocks. With it, the models are surfaces with anchors"),
  fit: section({
    degree: z
      .int()
      .min(1)
      .max(MAX_FIT_DEGREE)
      .optional()
      .describe("By default 3, or the study's degree if that is lower"),
    elements: z.int().min(1).max(MAX_FIT_ELEMENTS).optional().describe("Along each direction of each block"),
  })
    .optional()
    .describe("How volumes are fitted to surfaces"),
  reference: z
    .string()
    .min(1)
    .optional()
    .describe("The model on which its family's selectors and probes are resolved. By default the first"),
  cases: z.string().min(1).optional().describe("A CSV file with a row a case and a column a parameter"),
  reduce: z.boolean().optional().describe("False forbids a reduced model"),
  rank: section({
    by: z.string().min(1).describe("A key of a row, with dots between nested keys"),
    goal: z.enum(["minimize", "maximize"]).default("minimize"),
  })
    .optional()
    .describe("What makes one design better than another, in the report"),
  ...setupShape,
  ...designShape,
  output: section({
    fields: z.boolean().default(true).describe("Write a .vtu file and a spline solution for each model"),
    report: z.boolean().default(true).describe("Write the report"),
    splines: z
      .enum(["together", "separate"])
      .optional()
      .describe("`separate` writes the geometry and each field to a file of its own, as splinepy needs"),
    matrix: z.boolean().default(false).describe("Write each model's linear system as Matrix Market files"),
  }).prefault({}),
}).meta({ title: "isofleet study" });

export type Setup = z.output<typeof setupSchema>;
export type SetupInput = z.input<typeof setupSchema>;
export type Study = z.output<typeof studySchema> & {
  /** The CAD file that set `units.length`, where the study gives none. The other CAD files must agree. */
  unitFrom?: string;
};
export type StudyInput = z.input<typeof studySchema>;

const DEFAULT_ACCURACY = 0.01;

/** Nothing where the study fixes the mesh. */
export const accuracyOf = ({ accuracy, discretization }: Setup): number | undefined =>
  accuracy ?? (discretization.refine === undefined ? DEFAULT_ACCURACY : undefined);
