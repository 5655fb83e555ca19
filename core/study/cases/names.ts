/** What a case is called. */
export interface CaseName {
  /** In the summary: the file's stem, made unique. */
  name: string;
  /** What its result files start with: the name, made safe on every file system. */
  stem: string;
  /** Where its model came from, as the user would write it. */
  file: string;
}

/** Leaves room for a number and a suffix in the 255 bytes that a file name may have. */
const MAX_STEM_BYTES = 220;

/** Some file systems take names that differ in letter case or Unicode form for the same. */
export const foldName = (name: string): string => name.normalize("NFC").toUpperCase().toLowerCase();

export function stemOf(file: string): string {
  const base = file.slice(file.lastIndexOf("/") + 1);
  const dot = base.lastIndexOf(".");
  return dot > 0 ? base.slice(0, dot) : base;
}

function safeStem(name: string): string {
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_STEM_BYTES));
  const plain = name.slice(0, read).replace(/[<>:"/\\|?*\p{Cc}\p{Cs}]|^\.|^$/gu, "_");
  // The states of a transient case end in .t001.vtu and so on.
  return plain.replace(/\.(?=t\d{3}$)/, "_").replace(/^(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))/i, "$1_");
}

/** The first of equal names keeps it, and the others get -2, -3 and so on, passing over names that are in use. */
export function uniqueNames(names: string[], reserved: string[] = []): string[] {
  const used = new Set([...names, ...reserved].map(foldName));
  const lastNumber = new Map(reserved.map((name) => [foldName(name), 1]));
  return names.map((name) => {
    const key = foldName(name);
    let number = (lastNumber.get(key) ?? 0) + 1;
    while (number > 1 && used.has(`${key}-${number}`)) number++;
    lastNumber.set(key, number);
    return number === 1 ? name : `${name}-${number}`;
  });
}

/** Names for `files`, which have / between folders. No result file starts with one of the `reservedStems`. */
export function nameCases(files: string[], reservedStems: string[] = [], titles = files.map(stemOf)): CaseName[] {
  const names = uniqueNames(titles);
  const stems = uniqueNames(names.map(safeStem), reservedStems);
  return files.map((file, index) => ({ name: names[index], stem: stems[index], file }));
}
