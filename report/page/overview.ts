import type { Column, ReportData } from "../data.ts";
import { box, type Child, element, span } from "./dom.ts";
import { counted, figure, titleOf, whole } from "./format.ts";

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

function rankingTiles({ members, columns, rankBy }: ReportData): HTMLElement[] {
  const column = columns.find(({ key }) => key === rankBy.key);
  if (!column) return [];
  const sign = rankBy.goal === "minimize" ? 1 : -1;
  const ranked = column.values
    .flatMap((value, member) => (value === null || members[member].error !== undefined ? [] : { value, member }))
    .sort((a, b) => sign * (a.value - b.value));
  const at = (title: string, place: number): HTMLElement => {
    const { value, member } = ranked[Math.floor(place * (ranked.length - 1))];
    return tile(title, figure(value), members[member].name);
  };
  if (ranked.length < 2) return ranked.map(() => at(titleOf(column), 0));
  const [best, worst] = sign > 0 ? ["lowest", "highest"] : ["highest", "lowest"];
  const title = titleOf(column);
  return [at(`${title}, ${best}`, 0), at(`${title}, median`, 0.5), at(`${title}, ${worst}`, 1)];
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
  return tile("Unknowns a model", value, counted(families, "family", "families"));
}

/** The title, and the few numbers that answer "how did it go?". */
export function overview(data: ReportData): HTMLElement {
  const objective = data.history?.columns.find(({ key }) => key === "objective");
  return element(
    "header",
    {},
    box("masthead", span("brand", "isofleet"), element("h1", {}, data.title)),
    box("tiles", statusTile(data), ...(objective ? objectiveTiles(objective) : rankingTiles(data)), sizeTile(data)),
  );
}
