// Writes the models that the example studies read.
import { mkdirSync, writeFileSync } from "node:fs";
import { starterModels } from "../runner/starter.ts";
import "./surfaces/generate.ts";
import { writeStep } from "../core/formats/solids/step-writer.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { figure } from "../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../core/geometry/shapes/hollow-sphere.ts";
import { extrudedSink } from "../core/geometry/shapes/polyhedra.ts";

const FIGURES = 8;
const FIN_COUNTS = [6, 8, 10, 12, 14, 16];

function save(example: string, name: string, content: string): void {
  const folder = new URL(`${example}/models/`, import.meta.url);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL(name, folder), content);
}

save("hollow-sphere", "octant.xml", writeGismo(hollowSphereOctant()));
for (let member = 0; member < FIGURES; member++)
  save("family", `figure-${member}.xml`, writeGismo(figure({ member, degree: 3 })));
for (const { name, content } of starterModels()) save("heat-sink", name, String(content()));
for (const fins of FIN_COUNTS)
  save("sinks", `fins-${String(fins).padStart(2, "0")}.step`, writeStep([extrudedSink({ fins, height: 20 })]));
