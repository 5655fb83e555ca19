import { decodeText } from "../../base/text.ts";
import { cadFormatOf } from "./sniff.ts";

const PREFIXES: Record<string, number> = { KILO: 1e3, DECI: 0.1, CENTI: 0.01, MILLI: 1e-3, MICRO: 1e-6, NANO: 1e-9 };
/** By the flag in the fourteenth field of the global section. Flag 3 leaves it to the name in the next. */
const IGES_UNITS: [flag: number, name: RegExp, metres: number][] = [
  [1, /^IN(CH)?$/, 0.0254],
  [2, /^MM$/, 1e-3],
  [4, /^FT$/, 0.3048],
  [5, /^MI$/, 1609.344],
  [6, /^M$/, 1],
  [7, /^KM$/, 1e3],
  [8, /^MIL$/, 2.54e-5],
  [9, /^UM$/, 1e-6],
  [10, /^CM$/, 0.01],
  [11, /^UIN$/, 2.54e-8],
];

const entityOf = (text: string, id: string): string => new RegExp(`#${id}\\s*=([^;]*);`).exec(text)?.[1] ?? "";

/** An inch is given as so many of another unit. */
function stepUnit(text: string, id: string, depth = 0): number | undefined {
  const entity = entityOf(text, id).toUpperCase();
  const si = /SI_UNIT\s*\([^.]*(?:\.(\w+)\.\s*,\s*)?\.METRE\./.exec(entity);
  if (si) return si[1] ? PREFIXES[si[1]] : 1;
  const conversion = /CONVERSION_BASED_UNIT\s*\([^#]*#(\d+)/.exec(entity);
  if (!conversion || !entity.includes("LENGTH_UNIT") || depth > 4) return undefined;
  const measure = /\(\s*([-+.\dE]+)\s*\)?\s*,\s*#(\d+)/i.exec(entityOf(text, conversion[1]));
  const base = measure && stepUnit(text, measure[2], depth + 1);
  return base ? Number((Number(measure[1]) * base).toPrecision(9)) || undefined : undefined;
}

/** The parts of an assembly may each have their own. The first is taken, and the others are converted to it. */
function stepMetres(text: string): number | undefined {
  const units = /GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\([^()]*\(([^()]*)\)/i.exec(text)?.[1].match(/\d+/g) ?? [];
  return units
    .slice(0, 8)
    .map((id) => stepUnit(text, id))
    .find((metres) => metres !== undefined);
}

/** The fields of the global section. A text is given as its length, an H and its characters. */
function igesGlobals(text: string): string[] {
  const lines = text.slice(0, 200_000).split("\n");
  const section = lines.flatMap((line) => (line[72] === "G" ? [line.slice(0, 72)] : [])).join("");
  const separator = /^\s*1H(.)/i.exec(section)?.[1] ?? ",";
  const fields: string[] = [];
  for (let at = 0; at < section.length; ) {
    const counted = /^\s*(\d+)H/i.exec(section.slice(at));
    const start = at + (counted?.[0].length ?? 0);
    const end = section.indexOf(separator, start + Number(counted?.[1] ?? 0));
    fields.push(section.slice(start, end < 0 ? undefined : end).trim());
    at = end < 0 ? section.length : end + 1;
  }
  return fields;
}

function igesMetres(text: string): number | undefined {
  const [flag, name = ""] = igesGlobals(text).slice(13);
  const number = Number(flag || 1);
  return IGES_UNITS.find(([own, names]) => (number === 3 ? names.test(name.toUpperCase()) : own === number))?.[2];
}

/** The length unit, in metres, that a STEP or IGES file names. Other files have none. */
export function declaredMetres(bytes: Uint8Array): number | undefined {
  const format = cadFormatOf(bytes);
  return format && (format === "STEP" ? stepMetres : igesMetres)(decodeText(bytes));
}
