import { readSolid } from "../core/formats/solids/read-solid.ts";
import { formatNumber, formatVector, minus } from "../core/geometry/primitives/vector.ts";
import { inspectSolid, type SolidFacts } from "../core/geometry/solids/inspection.ts";
import { describeUnit } from "../core/study/schema/units.ts";
import { counted, table } from "./inspect-text.ts";

const figure = (value: number): string => formatNumber(value, 6);

function solidText(file: string, unit: string | undefined, facts: SolidFacts): string {
  const { bounds, bodies, contacts, faces } = facts;
  const counts = [
    counted(bodies.length, "body", "bodies"),
    ...(contacts.length > 0 ? [counted(contacts.length, "contact")] : []),
  ];
  if (unit) counts.push(counted(faces.length, "face"));
  const named = (body: number): string => [body, bodies[body].name].join(" ").trim();
  const bodyRows = bodies.map(({ name, volume }, body) => [
    String(body),
    name ? JSON.stringify(name) : "",
    figure(volume),
  ]);
  const faceRows = faces.map(({ number, body, colour, area, centre, normal }) => [
    String(number),
    String(body),
    colour ?? "",
    figure(area),
    formatVector(centre),
    normal ? formatVector(normal) : "curved",
  ]);
  return [
    `${file}: ${[...counts, counted(facts.triangles, "triangle"), `volume ${figure(facts.volume)}`, `area ${figure(facts.area)}`].join(", ")}`,
    `  unit  ${unit ?? "none in the file"}`,
    `  size  ${minus(bounds.high, bounds.low).map(figure).join(" x ")}, from ${formatVector(bounds.low)} to ${formatVector(bounds.high)}`,
    ...table(["body", "name", "volume"], unit || bodies.length > 1 ? bodyRows : []),
    ...table(
      ["contact of", "with", "area"],
      contacts.map(({ bodies: pair, area }) => [...pair.map(named), figure(area)]),
    ),
    ...table(["face", "body", "colour", "area", "centre", "normal"], unit ? faceRows : []),
  ].join("\n");
}

/** What `inspect` says of a mesh or a CAD file, in the file's own unit. */
export async function inspectSolidFile(
  file: string,
  bytes: Uint8Array,
): Promise<{ warnings: string[]; facts: object; text: string }> {
  const { solid, metres, warnings } = await readSolid(bytes);
  const unit = metres === undefined ? undefined : describeUnit(metres);
  const facts = inspectSolid(solid);
  return { warnings, facts: { unit, metres, ...facts }, text: solidText(file, unit, facts) };
}
