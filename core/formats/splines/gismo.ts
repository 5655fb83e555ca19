import { InputError } from "../../base/errors.ts";
import { MAX_PATCHES, overLimit } from "../../base/limits.ts";
import { type BoundaryLabel, type Face, faceOf, type Model } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { childrenNamed, parseXml, type XmlElement } from "../parsing/xml.ts";
import { modelOf } from "./draw-out.ts";
import { coordinateCount, parameterCount, readGismoPatch, whyNotAVolume } from "./gismo-patch.ts";
import { isDomain } from "./patch-data.ts";

/** Two faces, then a direction and an orientation for each parameter. Older files have shorter rows. */
const rowLength = (parameters: number): number => 4 + 2 * parameters;

const domainsOf = (geometries: XmlElement[], parameters: number): XmlElement[] =>
  geometries.filter((each) => parameterCount(each) === parameters && isDomain(parameters, coordinateCount(each)));

function listedIds(list: XmlElement): number[] {
  const scanner = list.content();
  if (list.attributes.get("type")?.toLowerCase() !== "id_range") return [...scanner.rest("the patch ids", MAX_PATCHES)];
  const first = scanner.integer("the first patch id");
  const count = scanner.integer("the last patch id", first) - first + 1;
  if (count > MAX_PATCHES) throw scanner.error(overLimit(count, MAX_PATCHES, "patches"));
  return Array.from({ length: count }, (_, index) => first + index);
}

/** The geometry for each id that a `<MultiPatch>` lists. */
function findMembers(multiPatch: XmlElement, geometries: XmlElement[], domains: XmlElement[]): Map<number, XmlElement> {
  const [list] = childrenNamed(multiPatch, "patches");
  if (!list) throw multiPatch.content().error("<MultiPatch> has no <patches>");
  const ids = listedIds(list);
  // Where an id repeats, the first domain with it counts.
  const ranked = [...domains, ...geometries].reverse();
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

function interfaceRows(scanner: Scanner, full: number): number[][] {
  const lines: number[][] = [];
  while (!scanner.atEnd()) lines.push(scanner.row("an interface", 3 * MAX_PATCHES * full));
  const length = lines[0]?.length ?? full;
  if (length >= 4 && length <= full && lines.every((line) => line.length === length)) return lines;
  const all = lines.flat();
  if (all.length % full !== 0) throw scanner.error(`each interface needs a row of ${full} numbers`);
  return Array.from({ length: all.length / full }, (_, row) => all.slice(row * full, row * full + 4));
}

function readTopology(
  multiPatch: XmlElement,
  patchOfId: Map<number, number>,
  parameters: number,
): Omit<Model, "patches"> {
  // Some files name patches by their place, which is plain where no id could be one.
  const byPlace = [...patchOfId.keys()].every((id) => id >= patchOfId.size) ? [...patchOfId.values()] : [];
  const face = (scanner: Scanner, id: number, side: number): Face => {
    const patch = patchOfId.get(id) ?? byPlace[id];
    if (patch === undefined) throw scanner.error(`this list names the patch id ${id}, which <patches> does not have`);
    if (!Number.isInteger(side) || side < 1 || side > 2 * parameters)
      throw scanner.error(`sides go from 1 to ${2 * parameters}, but one is ${side}`);
    return faceOf(patch, side - 1);
  };
  const declaredInterfaces = childrenNamed(multiPatch, "interfaces").flatMap((element) =>
    interfaceRows(element.content(), rowLength(parameters)).map(([id, side, otherId, otherSide]): [Face, Face] => [
      face(element.content(), id, side),
      face(element.content(), otherId, otherSide),
    ]),
  );
  const lists = childrenNamed(multiPatch, "boundary").map((element): BoundaryLabel => {
    const name = element.attributes.get("name") ?? "";
    const scanner = element.content();
    const faces: Face[] = [];
    try {
      while (!scanner.atEnd()) faces.push(face(scanner, scanner.number("a patch id"), scanner.number("a side")));
    } catch (error) {
      // No study can name this list, and the geometry tells the boundary without it.
      if (!name) return { name, faces: [] };
      throw error;
    }
    return { name, faces };
  });
  return {
    declaredInterfaces,
    declaredBoundary: lists.flatMap(({ faces }) => faces),
    labels: lists.filter(({ name }) => name),
  };
}

function readPatches(domains: XmlElement[]): Model {
  if (domains.length > MAX_PATCHES) throw new InputError(overLimit(domains.length, MAX_PATCHES, "patches"));
  return modelOf(domains.map(readGismoPatch));
}

/**
 * Reads G+Smo XML: the first `<MultiPatch>` of volumes or, where there is none, every volume in the file. In a file
 * with no volume, the same goes for surfaces.
 */
export function readGismo(text: string): Model {
  const elements = parseXml(text).flatMap((root) => [root, ...root.children]);
  const geometries = elements.filter((element) => element.name === "geometry");
  if (geometries.length === 0) throw new InputError("this XML file holds no spline volume: it has no G+Smo <Geometry>");
  const parameters = domainsOf(geometries, 3).length > 0 ? 3 : 2;
  const domains = domainsOf(geometries, parameters);
  if (domains.length === 0) throw whyNotAVolume(geometries[0]);

  for (const multiPatch of elements.filter((element) => element.name === "multipatch")) {
    const members = findMembers(multiPatch, geometries, domains);
    const listed = new Set(members.values());
    const chosen = domains.filter((domain) => listed.has(domain));
    if (chosen.length === 0) continue;
    const positions = new Map(chosen.map((domain, patch) => [domain, patch]));
    const stray = [...listed].find((geometry) => !positions.has(geometry));
    if (stray) throw whyNotAVolume(stray);
    const patchOfId = new Map([...members].map(([id, domain]) => [id, positions.get(domain) as number]));
    return { ...readPatches(chosen), ...readTopology(multiPatch, patchOfId, parameters) };
  }
  return readPatches(domains);
}
