import { InputError } from "../../base/errors.ts";
import { MAX_PATCHES, overLimit } from "../../base/limits.ts";
import { type BoundaryLabel, type Face, faceOf, type Model } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { childrenNamed, parseXml, type XmlElement } from "../parsing/xml.ts";
import { coordinateCount, parameterCount, readGismoPatch, whyNotAVolume } from "./gismo-patch.ts";

/** Two faces, then three directions and three orientations. Older files have shorter rows. */
const INTERFACE_ROW = 10;

const isVolume = (geometry: XmlElement): boolean => parameterCount(geometry) === 3 && coordinateCount(geometry) === 3;

function listedIds(list: XmlElement): number[] {
  const scanner = list.content();
  if (list.attributes.get("type")?.toLowerCase() !== "id_range") return [...scanner.rest("the patch ids", MAX_PATCHES)];
  const first = scanner.integer("the first patch id");
  const count = scanner.integer("the last patch id", first) - first + 1;
  if (count > MAX_PATCHES) throw scanner.error(overLimit(count, MAX_PATCHES, "patches"));
  return Array.from({ length: count }, (_, index) => first + index);
}

/** The geometry for each id that a `<MultiPatch>` lists. */
function findMembers(multiPatch: XmlElement, geometries: XmlElement[]): Map<number, XmlElement> {
  const [list] = childrenNamed(multiPatch, "patches");
  if (!list) throw multiPatch.content().error("<MultiPatch> has no <patches>");
  const ids = listedIds(list);
  // Where an id repeats, the first volume with it counts.
  const ranked = [...geometries.filter(isVolume), ...geometries].reverse();
  const byId = new Map(ranked.map((geometry) => [Number(geometry.attributes.get("id")), geometry]));
  return new Map(
    ids.map((id, index) => {
      const positional = byId.size < geometries.length && ids.length === geometries.length;
      const geometry = positional ? geometries[index] : byId.get(id);
      if (!geometry) throw list.content().error(`<MultiPatch> lists the id ${id}, but no <Geometry> has it`);
      return [id, geometry];
    }),
  );
}

function interfaceRows(scanner: Scanner): number[][] {
  const lines: number[][] = [];
  while (!scanner.atEnd()) lines.push(scanner.row("an interface", 3 * MAX_PATCHES * INTERFACE_ROW));
  const length = lines[0]?.length ?? INTERFACE_ROW;
  if (length >= 4 && length <= INTERFACE_ROW && lines.every((line) => line.length === length)) return lines;
  const all = lines.flat();
  if (all.length % INTERFACE_ROW !== 0) throw scanner.error(`each interface needs a row of ${INTERFACE_ROW} numbers`);
  return Array.from({ length: all.length / INTERFACE_ROW }, (_, row) =>
    all.slice(row * INTERFACE_ROW, row * INTERFACE_ROW + 4),
  );
}

function readTopology(multiPatch: XmlElement, patchOfId: Map<number, number>): Omit<Model, "patches"> {
  const face = (scanner: Scanner, id: number, side: number): Face => {
    const patch = patchOfId.get(id);
    if (patch === undefined) throw scanner.error(`this list names the patch id ${id}, which <patches> does not have`);
    if (!Number.isInteger(side) || side < 1 || side > 6)
      throw scanner.error(`sides go from 1 to 6, but one is ${side}`);
    return faceOf(patch, side - 1);
  };
  const declaredInterfaces = childrenNamed(multiPatch, "interfaces").flatMap((element) =>
    interfaceRows(element.content()).map(([id, side, otherId, otherSide]): [Face, Face] => [
      face(element.content(), id, side),
      face(element.content(), otherId, otherSide),
    ]),
  );
  const labels = childrenNamed(multiPatch, "boundary").flatMap((element): BoundaryLabel[] => {
    const name = element.attributes.get("name");
    if (!name) return [];
    const scanner = element.content();
    const faces: Face[] = [];
    while (!scanner.atEnd()) faces.push(face(scanner, scanner.number("a patch id"), scanner.number("a side")));
    return [{ name, faces }];
  });
  return { declaredInterfaces, labels };
}

function readPatches(volumes: XmlElement[]): Model {
  if (volumes.length > MAX_PATCHES) throw new InputError(overLimit(volumes.length, MAX_PATCHES, "patches"));
  return { patches: volumes.map(readGismoPatch) };
}

/** Reads G+Smo XML: the first `<MultiPatch>` of volumes or, where there is none, every volume in the file. */
export function readGismo(text: string): Model {
  const elements = parseXml(text).flatMap((root) => [root, ...root.children]);
  const geometries = elements.filter((element) => element.name === "geometry");
  const volumes = geometries.filter(isVolume);
  if (geometries.length === 0) throw new InputError("this XML file holds no spline volume: it has no G+Smo <Geometry>");
  if (volumes.length === 0) throw whyNotAVolume(geometries[0]);

  for (const multiPatch of elements.filter((element) => element.name === "multipatch")) {
    const members = findMembers(multiPatch, geometries);
    const listed = new Set(members.values());
    const chosen = volumes.filter((volume) => listed.has(volume));
    if (chosen.length === 0) continue;
    const stray = [...listed].find((geometry) => !isVolume(geometry));
    if (stray) throw whyNotAVolume(stray);
    const positions = new Map(chosen.map((volume, patch) => [volume, patch]));
    const patchOfId = new Map([...members].map(([id, volume]) => [id, positions.get(volume) as number]));
    return { ...readPatches(chosen), ...readTopology(multiPatch, patchOfId) };
  }
  return readPatches(volumes);
}
