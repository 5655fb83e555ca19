import { stemOf } from "../../core/study/cases/names.ts";
import type { SolvedRow } from "../../core/study/cases/row.ts";
import { SOLIDS } from "../../core/study/family/member.ts";
import type { MarkedPart, SetupData } from "../data.ts";
import type { ReportInput } from "../input.ts";
import { describeStudy } from "./describe.ts";
import { markPart, unshownPart } from "./mark-part.ts";

const MOST_NODES = 50_000;

function spanOf(counts: number[]): string {
  const ends = new Set([counts.reduce((a, b) => Math.min(a, b)), counts.reduce((a, b) => Math.max(a, b))]);
  return [...ends].map((count) => count.toLocaleString("en-US")).join(" to ");
}

function sizeFact(rows: SolvedRow[]): SetupData["facts"] {
  if (rows.length === 0) return [];
  const patches = rows.filter(({ family }) => family !== SOLIDS).map((row) => row.patches);
  const kinds = [
    patches.length > 0 && `${spanOf(patches)} spline patches`,
    patches.length < rows.length && "a grid round the part",
  ];
  const reduced = rows.filter(({ solvedBy }) => solvedBy === "reduced").length;
  const text = `${spanOf(rows.map(({ dofs }) => dofs))} a model, on ${kinds.filter(Boolean).join(" or ")}`;
  return [["Unknowns", reduced > 0 ? `${text}. A reduced model gave ${reduced} of the rows` : text]];
}

/** What a run solved, with the conditions on the model that its selectors were first tried on. */
export async function solvedSetup({ study, members, rows }: ReportInput): Promise<SetupData | undefined> {
  if (!study) return undefined;
  const solved = rows.filter((row) => row.status === "ok");
  const file = study.reference ?? (solved[0] ?? rows[0])?.file;
  const parts: MarkedPart[] = [];
  if (members && file !== undefined) {
    const marking = members.get(file).then((member) => markPart(study, stemOf(file), member, member, MOST_NODES));
    parts.push(await marking.catch((error) => unshownPart(stemOf(file), error)));
  }
  const words = describeStudy(study);
  return { ...words, facts: [...words.facts, ...sizeFact(solved)], parts };
}
