import { join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { foldName, stemOf, uniqueNames } from "../core/study/cases/names.ts";
import type { AnyMember } from "../core/study/family/member.ts";
import type { MarkedPart, PreviewData } from "../report/data.ts";
import { fillPage } from "../report/fill-page.ts";
import { PREVIEW_HTML } from "../report/input.ts";
import { describeStudy } from "../report/setup/describe.ts";
import { markPart, unshownPart } from "../report/setup/mark-part.ts";
import { AtomicFolder } from "./atomic-folder.ts";
import { openStudy } from "./open-study.ts";
import { suppliesFor } from "./supplies.ts";

const MOST_PARTS = 12;
/** The nodes that all parts share, and the most that one gets. */
const ALL_NODES = 600_000;
const MOST_NODES = 150_000;

/** Writes the page that shows a study's conditions on its first models. It solves nothing. */
export async function writePreview(source: string, out: string): Promise<PreviewData> {
  const open = openStudy(source, out);
  const { title, study, cases, spared } = open;
  if (spared.includes(foldName(PREVIEW_HTML))) {
    throw new InputError(
      `the preview would overwrite the input ${join(out, PREVIEW_HTML)}. Choose another folder for it`,
    );
  }
  const files = [...new Set([study.reference ?? [], ...cases.map(({ file }) => file)].flat())];
  const shown = files.slice(0, MOST_PARTS);
  const folder = new AtomicFolder(out);
  const { members, fits } = await suppliesFor(open, 1, {});
  try {
    const references = new Map<string, AnyMember>();
    const parts: MarkedPart[] = [];
    for (const [at, name] of uniqueNames(shown.map(stemOf)).entries()) {
      const marking = members.get(shown[at]).then((member) => {
        const reference = references.get(member.family) ?? member;
        references.set(member.family, reference);
        return markPart(study, name, member, reference, Math.min(MOST_NODES, ALL_NODES / shown.length));
      });
      parts.push(await marking.catch((error) => unshownPart(name, error)));
    }
    const data: PreviewData = {
      formatVersion: 2,
      title,
      models: files.length,
      preview: { ...describeStudy(study), parts },
    };
    folder.writeNow(PREVIEW_HTML, await fillPage(data));
    return data;
  } finally {
    await Promise.all([fits.close(), folder.close()]);
  }
}
