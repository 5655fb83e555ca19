import { createHash } from "node:crypto";
import { FIT_VERSION } from "../fit.ts";
import type { FitRequest, FitSetup, FittedVolume } from "./request.ts";

/** Raise it when the stored form changes, or when the same files would be read as other input. */
const FORMAT_VERSION = 1;

/** Keys are 64 hexadecimal digits. Whatever these throw reaches the caller of the fit. */
export interface FitCache {
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<unknown>;
}

function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex");
}

export const setupKey = ({ template, options = {} }: FitSetup): string =>
  digest(JSON.stringify([FORMAT_VERSION, FIT_VERSION, options.degree, options.elements]), template.bytes);

/** The content decides, not the names of files. */
export const fitKey = (request: FitRequest): string =>
  digest(setupKey(request), request.surface, request.anchors.bytes);

/** The checksum covers the key, so that an entry under another's key counts as damaged. */
const headerOf = (key: string, body: string): string => `isofleet fit ${FORMAT_VERSION} ${digest(key, body)}`;

/** A line with the version and a checksum, then a line of JSON. */
export function encodeFit(key: string, { model, quality }: FittedVolume): Uint8Array {
  const body = JSON.stringify({ model, quality }, (_, value) =>
    value instanceof Float64Array ? { float64: [...value] } : value,
  );
  return new TextEncoder().encode(`${headerOf(key, body)}\n${body}`);
}

/** Undefined for an entry that is damaged or of another version. */
export function decodeFit(key: string, bytes: Uint8Array): FittedVolume | undefined {
  const [header, body = ""] = new TextDecoder().decode(bytes).split("\n", 2);
  if (header !== headerOf(key, body)) return undefined;
  return JSON.parse(body, (_, value) => (value?.float64 ? new Float64Array(value.float64) : value));
}
