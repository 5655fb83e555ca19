// Writes the surfaces of the example, their template, and anchors for the first, which serve them all.
import { mkdirSync, writeFileSync } from "node:fs";
import { writeAnchors } from "../../core/formats/anchors/read-anchors.ts";
import { cactus, cactusTemplate, meditText, objText } from "./cactus.ts";

const MEMBERS = 4;
const folder = new URL("models/", import.meta.url);
const save = (name: string, text: string): void => writeFileSync(new URL(name, folder), text);

mkdirSync(folder, { recursive: true });
save("template.mesh", meditText(cactusTemplate()));
save("cactus-0.anchors.csv", writeAnchors(cactus(0).anchors));
for (let member = 0; member < MEMBERS; member++) save(`cactus-${member}.obj`, objText(cactus(member)));
