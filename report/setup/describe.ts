import { stringify } from "yaml";
import { formatNumber } from "../../core/geometry/primitives/vector.ts";
import { MATERIALS } from "../../core/physics/seam/materials.ts";
import { KEYS } from "../../core/study/schema/physics-schema.ts";
import { accuracyOf, type Study } from "../../core/study/schema/schema.ts";
import type { SetupData } from "../data.ts";
import { lengthSymbol, wordsOf } from "../quantities.ts";

const LONGEST = 400;
const MOST_MATERIALS = 8;

/** As a study would spell it. */
function spelt(value: unknown): string {
  const text = stringify(value, { collectionStyle: "flow", lineWidth: 0, blockQuote: false })
    .replace(/\s+/g, " ")
    .trim();
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}

const listed = (record: object): string =>
  Object.entries(record)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${spelt(value)}`))
    .join(", ");

/** Moduli in gigapascals and expansions in millionths, as handbooks give them. */
function propertyText(value: number): string {
  const power = value >= 1e8 ? 9 : value < 1e-3 ? -6 : 0;
  return `${formatNumber(value / 10 ** power, 4)}${power ? `e${power}` : ""}`;
}

function materialFacts({ physics }: Study): SetupData["facts"] {
  const { type, material, ...given } = physics;
  const used = (key: string): boolean => key in KEYS[type].settings && Reflect.get(given, key) === undefined;
  const materials = [...new Set([material ?? []].flat())].slice(0, MOST_MATERIALS).map((name): [string, string] => {
    const properties = Object.entries(MATERIALS.get(name) ?? {}).filter(([key]) => used(key));
    return ["Material", `${name} (${properties.map(([key, value]) => `${key} ${propertyText(value)}`).join(", ")})`];
  });
  const settings = Object.entries({ ...(Array.isArray(material) && { materials: material }), ...given });
  return [
    ...materials,
    ...settings.flatMap(([key, value]) =>
      value === undefined ? [] : [[wordsOf(key), spelt(value)] as [string, string]],
    ),
  ];
}

function unitsText({ units: { length, temperature } = {}, unitFrom }: Study): string {
  const degrees = temperature ? `temperatures in ${temperature.replace("C", "°C")}` : undefined;
  if (!length) return ["None are given, so the study's numbers must be consistent", degrees].filter(Boolean).join("; ");
  const lengths = `Lengths in ${lengthSymbol(length)}${unitFrom ? `, as in ${unitFrom}` : ""}`;
  return [lengths, degrees, "all else in SI units"].filter(Boolean).join("; ");
}

function meshText(study: Study): string {
  const [accuracy, { degree, refine }] = [accuracyOf(study), study.discretization];
  const choice = accuracy
    ? `Refined until the estimated error is under ${formatNumber(100 * accuracy, 3)}%`
    : "Fixed by the study";
  return [choice, degree && `degree ${degree}`, refine !== undefined && `refine ${refine}`].filter(Boolean).join("; ");
}

/** A study in words. */
export function describeStudy(study: Study): Omit<SetupData, "parts"> {
  const { physics, time, parameters, shape, boundary, measures, units } = study;
  const optional: [string, string | undefined][] = [
    ["Parameters", parameters && listed(parameters)],
    ["Shape", shape && `${listed(shape)}. The part is drawn as stored`],
  ];
  return {
    facts: [
      ["Analysis", `${wordsOf(physics.type)}${time ? `, from 0 to ${time.end} s` : ""}`],
      ...materialFacts(study),
      ...optional.filter((fact): fact is [string, string] => Boolean(fact[1])),
      ["Units", unitsText(study)],
      ["Mesh", meshText(study)],
    ],
    entries: [
      ...boundary.map(({ on, ...conditions }) => ({ on: `on: ${spelt(on)}`, text: listed(conditions) })),
      ...Object.entries(measures?.faces ?? {}).map(([name, on]) => ({
        on: spelt(on),
        text: `measured: ${name}`,
        measured: true,
      })),
    ],
    lengthUnit: units?.length && lengthSymbol(units.length),
  };
}
