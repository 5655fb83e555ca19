import * as z from "zod";
import { SIDES } from "../../geometry/splines/model.ts";
import { given, section } from "./parts.ts";

const selector = z.union([
  z.string().min(1).describe("`all`, a label from the model's file, or the name of a solid"),
  z.int().describe("A numbered label from the model's file"),
  section({
    label: z.union([z.string(), z.int()]).optional().describe("A label from the model's file, even one called `all`"),
    patch: z.int().min(0).optional().describe("Counted from 0 in the file's order"),
    side: z.enum(SIDES).optional(),
    where: z.string().optional().describe("A test in x, y and z that holds all over a face's interior"),
    region: z.string().optional().describe("A test in x, y and z: exactly the part of the boundary where it holds"),
    face: z.int().min(0).optional().describe("A face of a STEP file, as `inspect` numbers it"),
    colour: z
      .string()
      .regex(/^#[0-9a-fA-F]{6}$/, 'write a colour as "#rrggbb", in quotes.')
      .optional()
      .describe("The faces of a STEP file that have this colour"),
  })
    .refine(
      ({ label, patch, side, where, region, face, colour }) =>
        given(label, patch, where, region, face, colour) === 1 && given(patch) === given(side),
      "give `patch` with `side`, or `where`, or `label`, or one of `region`, `face` and `colour`. To take several, list them.",
    )
    .meta({
      oneOf: [["label"], ["patch", "side"], ["where"], ["region"], ["face"], ["colour"]].map((required) => ({
        required,
      })),
    }),
]);

export const selectors = z.union([selector, z.array(selector).min(1)]);

export type Selector = z.output<typeof selector>;
