import type { Column, ReportData } from "../data.ts";
import { box, type Child, element, span } from "./dom.ts";
import { counted, figure, titleOf, whole } from "./format.ts";
import type { Standing } from "./standings.ts";

const tile = (title: string, value: Child, detail: Child): HTMLElement =>
  box("tile", box("tile-title", title), box("tile-value", value), box("tile-detail", detail));

function statusTile({ members, total }: ReportData): HTMLElement {
  const failed = members.filter(({ error }) => error !== undefined).length;
  const warned = members.filter(({ warnings }) => warnings).length;
  const detail = span(
    "links",
    failed > 0 && element("a", { href: "#failures", className: "failed" }, `${whole(failed)} failed`),
    warned > 0 && element("a", { href: "#warnings", className: "warned" }, `${whole(warned)} with warnings`),
    total > members.length && span("warned", `incomplete: ${whole(total - members.length)} not run`),
  );
  const value = `${whole(members.length - failed)} of ${whole(total)}`;
  return tile("Solved", value, detail.hasChildNodes() ? detail : "no failures, no warnings");
}

function rankingTiles({ members }: ReportData, { column, goal, ranked }: Standing): HTMLElement[] {
  if (!column) return [];
  const at = (title: string, place: number): HTMLElement => {
    const member = ranked[Math.floor(place * (ranked.length - 1))];
    return tile(title, `${figure(column.values[member], 5)} ${column.unit ?? ""}`.trim(), members[member].name);
  };
  const title = titleOf({ ...column, unit: undefined });
  if (ranked.length < 2) return ranked.map(() => at(title, 0));
  const [best, worst] = goal === "minimize" ? ["lowest", "highest"] : ["highest", "lowest"];
  return [at(`${title}, ${best}`, 0), at(`${title}, ${worst}`, 1)];
}

function errorTile({ columns }: ReportData): Child {
  const errors = columns.find(({ key }) => key === "estimatedError")?.values.filter((value) => value !== null);
  if (!errors) return columns.length > 0 && tile("Estimated error", "unknown", "the study fixes the mesh");
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
  const [least, most] = [errors.reduce((a, b) => Math.min(a, b)), errors.reduce((a, b) => Math.max(a, b))];
  return tile("Estimated error", percent(most), errors.length > 1 && `the largest; the least is ${percent(least)}`);
}

function objectiveTiles({ label, values }: Column): HTMLElement[] {
  const [start, result] = [values[0] ?? 0, values.at(-1) ?? 0];
  const change = result - start;
  const size = start ? `${figure(Math.abs((100 * change) / start), 3)}%` : figure(Math.abs(change));
  return [
    tile(`${label}, start`, figure(start), "step 0"),
    tile(`${label}, result`, figure(result), `after ${counted(values.length - 1, "step")}`),
    tile("Change", `${change < 0 ? "−" : "+"}${size}`, `by ${figure(Math.abs(change), 4)}`),
  ];
}

function sizeTile({ columns, members }: ReportData): Child {
  const dofs = columns.find(({ key }) => key === "dofs")?.values.filter((value) => value !== null);
  if (!dofs) return undefined;
  const families = new Set(members.flatMap(({ family }) => family ?? [])).size;
  const most = dofs.reduce((a, b) => Math.max(a, b));
  const value = `${dofs.every((count) => count === most) ? "" : "up to "}${whole(most)}`;
  return tile("Unknowns a model", value, families > 1 && counted(families, "family", "families"));
}

export const masthead = (title: string): HTMLElement =>
  box("masthead", span("brand", "isofleet"), element("h1", {}, title));

/** The title, and the few numbers that answer "how did it go?". */
export function overview(data: ReportData): { header: HTMLElement; rank(standing: Standing): void } {
  const objective = data.history?.columns.find(({ key }) => key === "objective");
  const results = box("results", ...(objective ? objectiveTiles(objective) : []));
  const tiles = box("tiles", statusTile(data), results, errorTile(data), sizeTile(data));
  return {
    header: element("header", {}, masthead(data.title), tiles),
    rank: (standing) => objective ?? results.replaceChildren(...rankingTiles(data, standing)),
  };
}
