import * as z from "zod";
import { SIDES } from "../../geometry/splines/model.ts";
import { given, section } from "./parts.ts";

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

export const selectors = z.union([selector, z.array(selector).min(1)]);

export type Selector = z.output<typeof selector>;
