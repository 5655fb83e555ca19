import { createHash } from "node:crypto";
import { Packr } from "msgpackr";

/** Plain maps, so that any msgpack reader can open the file; `moreTypes` keeps typed arrays. */
const packer = new Packr({ moreTypes: true, useRecords: false });

export const sha256 = (content: Uint8Array | string): string => createHash("sha256").update(content).digest("hex");

/** The name and versions of a stored format. */
export type Header = Record<string, string | number>;

/** A msgpack map of the header, a checksum and, under `key`, the content's own msgpack. */
export function seal(header: Header, key: string, content: unknown): Uint8Array {
  const body = packer.pack(content);
  return packer.pack({ ...header, sha256: sha256(body), [key]: body });
}

/** Nothing where the bytes are damaged, or have another header. */
export function unseal<Content>(header: Header, key: string, bytes: Uint8Array): Content | undefined {
  try {
    const file = packer.unpack(bytes);
    const known = Object.entries(header).every(([name, value]) => file[name] === value);
    return known && file.sha256 === sha256(file[key]) ? packer.unpack(file[key]) : undefined;
  } catch {
    return undefined;
  }
}
