// Writes the models that the example studies read.
import { mkdirSync, writeFileSync } from "node:fs";
import { writeGismo } from "../core/formats/gismo-writer.ts";
import { figure } from "../core/shapes/figure.ts";
import { hollowSphereOctant } from "../core/shapes/hollow-sphere.ts";
import type { Model } from "../core/splines/model.ts";

const FIGURES = 8;

function save(example: string, name: string, model: Model): void {
  const folder = new URL(`${example}/models/`, import.meta.url);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL(`${name}.xml`, folder), writeGismo(model));
}

save("hollow-sphere", "octant", hollowSphereOctant());
for (let member = 0; member < FIGURES; member++) save("family", `figure-${member}`, figure({ member, degree: 3 }));
