// The templates are committed, so that a build need not load the CDK. A test holds them to the source.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineStacks, synthesize } from "../infra/app.ts";
import { type StackKind, templateFile } from "../infra/names.ts";

for (const [kind, stack] of Object.entries(defineStacks())) {
  writeFileSync(join("infra", templateFile(kind as StackKind)), `${JSON.stringify(synthesize(stack), null, 2)}\n`);
}
