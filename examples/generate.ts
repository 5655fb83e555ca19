// Writes the models that the example studies read.
import { mkdirSync, writeFileSync } from "node:fs";
import { starterModels } from "../runner/starter.ts";
import "./surfaces/generate.ts";
import { writeStep } from "../core/formats/solids/step-writer.ts";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { blockModel } from "../core/geometry/shapes/blocks.ts";
import { figure } from "../core/geometry/shapes/figure.ts";
import { hollowSphereOctant } from "../core/geometry/shapes/hollow-sphere.ts";
import { extrudedSink, tuningFork } from "../core/geometry/shapes/polyhedra.ts";

const FIGURES = 8;
const FIN_COUNTS = [6, 8, 10, 12, 14, 16];
const TINE_LENGTHS = [70, 80, 90];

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
for (const tines of TINE_LENGTHS) save("tuning-forks", `fork-${tines}.step`, writeStep([tuningFork(tines)]));
const beam = blockModel({
  blocks: [1, 1, 1],
  degree: 2,
  elements: 1,
  map: (x, y, z) => [200 * x, 10 * y - 5, 20 * z - 10],
});
save("cantilever", "beam.xml", writeGismo(beam));
