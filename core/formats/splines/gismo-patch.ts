import type { InputError } from "../../base/errors.ts";
import { MAX_CONTROL_POINTS } from "../../base/limits.ts";
import { quote } from "../../base/text.ts";
import type { KnotVector } from "../../geometry/splines/knots.ts";
import type { Scanner } from "../parsing/scanner.ts";
import { childrenNamed, type XmlElement } from "../parsing/xml.ts";
import { inSpace, type Net, notAVolume } from "./patch-data.ts";

const BASE64_TYPES = new Map([
  ["b64float64", Float64Array],
  ["b64float32", Float32Array],
] as [string, Float64ArrayConstructor | Float32ArrayConstructor][]);

const typeOf = (element: XmlElement): string => element.attributes.get("type")?.trim() ?? "";

/** From type names such as `TensorNurbs3`, `THBSpline2` and `BSpline`. */
export const parameterCount = (geometry: XmlElement): number => Number(/\d$/.exec(typeOf(geometry))?.[0] ?? 1);

export const coordinateCount = (geometry: XmlElement): number =>
  Number(childrenNamed(geometry, "coefs")[0]?.attributes.get("geodim") ?? 3);

export const whyNotAVolume = (geometry: XmlElement): InputError =>
  geometry.content().error(notAVolume(parameterCount(geometry), coordinateCount(geometry)));

function contentOf(element: XmlElement, patch: number): Scanner {
  const scanner = element.content();
  scanner.place = `patch ${patch}`;
  return scanner;
}

function readNumbers(element: XmlElement, patch: number, what: string): Float64Array {
  const scanner = contentOf(element, patch);
  const format = element.attributes.get("format") ?? "ASCII";
  if (format.toLowerCase() === "ascii") return scanner.rest(what, 3 * MAX_CONTROL_POINTS);
  const Type = BASE64_TYPES.get(format.toLowerCase());
  if (!Type) throw scanner.error(`the format ${quote(format)} is unknown. Use ASCII, B64Float64 or B64Float32`);
  let encoded = "";
  while (!scanner.atEnd()) encoded += scanner.line(what);
  try {
    const binary = atob(encoded);
    const bytes = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
    return Float64Array.from(new Type(bytes.buffer));
  } catch {
    throw scanner.error(`the base64 text of ${what} is damaged`);
  }
}

const descendants = (element: XmlElement, name: string): XmlElement[] =>
  element.children.flatMap((child) => (child.name === name ? [child] : descendants(child, name)));

function readAxis(element: XmlElement, patch: number): KnotVector {
  const degree = Number(element.attributes.get("degree"));
  if (Number.isNaN(degree)) throw contentOf(element, patch).error('<KnotVector> needs a number as its "degree"');
  return { degree, knots: readNumbers(element, patch, "the knots") };
}

/** Reads a `<Geometry>` of two or three parameters. G+Smo takes directions in their order, whatever their `index` says. */
export function readGismoPatch(geometry: XmlElement, patch: number): Net {
  const parameters = parameterCount(geometry);
  const shape = parameters === 2 ? "surface" : "volume";
  const fail = (cause: string): InputError => contentOf(geometry, patch).error(cause);
  if (!/^Tensor(BSpline|Nurbs)[23]$/i.test(typeOf(geometry))) {
    throw fail(
      `${quote(typeOf(geometry))} is not a tensor-product ${shape}. Convert it to TensorBSpline${parameters} or TensorNurbs${parameters}`,
    );
  }
  const knots = descendants(geometry, "knotvector");
  const [coefficients] = childrenNamed(geometry, "coefs");
  const [weights] = descendants(geometry, "weights");
  if (knots.length !== parameters)
    throw fail(`a ${shape} needs ${parameters} <KnotVector> elements, but there are ${knots.length}`);
  if (!coefficients) throw fail("<coefs>, with the control points, is missing");
  if (!weights && /nurbs/i.test(typeOf(geometry))) throw fail("<weights> is missing");
  return {
    axes: knots.map((element) => readAxis(element, patch)),
    points: inSpace(readNumbers(coefficients, patch, "the control points"), coordinateCount(geometry)),
    weights: weights && readNumbers(weights, patch, "the weights"),
  };
}
