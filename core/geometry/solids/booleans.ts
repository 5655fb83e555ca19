import { pathToFileURL } from "node:url";
import type { Manifold, ManifoldToplevel } from "manifold-3d";
import { InputError } from "../../base/errors.ts";
import { engineFile } from "../../numerics/kernels/kernels.ts";
import { boundingBox, centreOf, diagonalOf, union } from "../primitives/box.ts";
import { placeOf, type Skin } from "./skin.ts";

/** Operations on closed, manifold skins, which keep the tags. */
export interface Booleans {
  /** The volume and the area of what lies in both. */
  common(first: Skin, second: Skin): { volume: number; area: number };
  unite(skins: Skin[]): Skin;
  subtract(from: Skin, skins: Skin[]): Skin;
}

let library: Promise<ManifoldToplevel> | undefined;

async function loadLibrary(): Promise<ManifoldToplevel> {
  const { default: start } = await import(pathToFileURL(engineFile("manifold.mjs")).href);
  const loaded: ManifoldToplevel = await start();
  loaded.setup();
  return loaded;
}

/** Runs `work` on skins that lie within the bounds of `scene`, and then frees the library's memory. */
export async function withBooleans<T>(scene: Skin[], work: (booleans: Booleans) => T): Promise<T> {
  library ??= loadLibrary();
  const { Manifold, Mesh } = await library;
  const bounds = union(scene.map((skin) => boundingBox(skin.vertices)));
  const [centre, scale] = [centreOf(bounds), 2 ** Math.ceil(Math.log2(diagonalOf(bounds)))];
  // The library takes and gives single precision. Coordinates that come back unchanged get their digits again.
  const exact = [0, 1, 2].map(() => new Map<number, number>());
  const made = new Map<Skin, Manifold>();

  const manifoldOf = (skin: Skin): Manifold => {
    const known = made.get(skin);
    if (known) return known;
    const vertProperties = new Float32Array(skin.vertices.map((x, at) => (x - centre[at % 3]) / scale));
    for (let at = 0; at < vertProperties.length; at++) exact[at % 3].set(vertProperties[at], skin.vertices[at]);
    const [triVerts, faceID] = [new Uint32Array(skin.triangles), new Uint32Array(skin.tags)];
    try {
      const manifold = new Manifold(new Mesh({ numProp: 3, vertProperties, triVerts, faceID }));
      made.set(skin, manifold);
      return manifold;
    } catch {
      throw new InputError(`the shell round ${placeOf(skin)} is too tangled to be joined to the others. Mesh it again`);
    }
  };
  const spend = <R>(result: Manifold, read: (result: Manifold) => R): R => {
    try {
      return read(result);
    } finally {
      result.delete();
    }
  };
  const skinOf = (result: Manifold): Skin => {
    const { vertProperties, triVerts, faceID } = result.getMesh();
    const vertices = new Float64Array(vertProperties).map(
      (x, at) => exact[at % 3].get(x) ?? centre[at % 3] + scale * x,
    );
    return { vertices, triangles: new Int32Array(triVerts), tags: new Int32Array(faceID) };
  };

  try {
    return work({
      common: (first, second) =>
        spend(manifoldOf(first).intersect(manifoldOf(second)), (both) => ({
          volume: both.volume() * scale ** 3,
          area: both.surfaceArea() * scale ** 2,
        })),
      unite: (skins) => (skins.length === 1 ? skins[0] : spend(Manifold.union(skins.map(manifoldOf)), skinOf)),
      subtract: (from, skins) => spend(Manifold.difference([from, ...skins].map(manifoldOf)), skinOf),
    });
  } finally {
    for (const manifold of made.values()) manifold.delete();
  }
}
