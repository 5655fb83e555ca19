import { createRequire } from "node:module";
import type { CadMesh, CadReply, CadRequest } from "./cad-mesh.ts";

type Rgb = number[] | null | undefined;

interface OcctMesh {
  name: string;
  color?: Rgb;
  brep_faces: { last: number; color: Rgb }[];
  attributes: { position: { array: number[] } };
  index: { array: number[] };
}

interface OcctNode {
  name: string;
  meshes: number[];
  children: OcctNode[];
}

type Read = (bytes: Uint8Array, settings: object) => { success: boolean; root: OcctNode; meshes: OcctMesh[] };

const KEPT_MESSAGES = 20;
/** What the library and some CAD programs call a shape that has no name. */
const NO_NAME = /^(SOLID|SHELL|COMPOUND|FACE|NONE|=>.*|Open CASCADE STEP translator.*)?$/;

let messages: string[] = [];
const note = (line: string): void => {
  if (messages.length < KEPT_MESSAGES) messages.push(line);
};

type Library = Promise<{ ReadStepFile: Read; ReadIgesFile: Read }>;

let library: Library | undefined;

/** It stays a package of its own, which its licence lets the user replace. */
const loadLibrary = (): Library => createRequire(__filename)("occt-import-js")({ print: note, printErr: note });

/** The library gives linear intensities, where the file and the CAD program have sRGB. */
function hexOf(rgb: Rgb): string | undefined {
  if (!rgb) return undefined;
  const encoded = rgb.map((c) => (c <= 0.0031308 ? 12.92 * c : 1.055 * c ** (1 / 2.4) - 0.055));
  return `#${Buffer.from(encoded.map((c) => Math.round(255 * c))).toString("hex")}`;
}

/** A solid with no name of its own has that of its part. */
function meshesUnder(node: OcctNode, meshes: OcctMesh[]): CadMesh[] {
  const own = node.meshes.map((index): CadMesh => {
    const { name, color, brep_faces, attributes, index: corners } = meshes[index];
    return {
      name: [name, node.name].find((given) => !NO_NAME.test(given)) ?? "",
      vertices: new Float64Array(attributes.position.array),
      triangles: new Int32Array(corners.array),
      faces: brep_faces.map((face) => ({ end: face.last + 1, colour: hexOf(face.color ?? color) })),
    };
  });
  return [...own, ...node.children.flatMap((child) => meshesUnder(child, meshes))];
}

export async function readWithOcct({ format, bytes, deflection, angle }: CadRequest): Promise<CadReply> {
  library ??= loadLibrary();
  const occt = await library;
  messages = [];
  const settings = { linearUnit: "millimeter", linearDeflection: deflection, angularDeflection: angle };
  const { success, root, meshes } = (format === "STEP" ? occt.ReadStepFile : occt.ReadIgesFile)(bytes, settings);
  return { meshes: success ? meshesUnder(root, meshes) : undefined, messages };
}
