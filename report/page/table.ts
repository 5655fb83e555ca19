import type { ReportData } from "../data.ts";
import { box, card, element, menu, span } from "./dom.ts";
import { filterMembers, statusOf } from "./filter.ts";
import { counted, whole } from "./format.ts";
import { type Field, sortMembers, tableFields } from "./table-fields.ts";

const ROW_HEIGHT = 32;
const ROWS_IN_SIGHT = 15;
/** Rows that exist above and below those in sight. */
const MARGIN = 8;
const STATUSES: [string, string[]][] = [
  ["All", ["ok", "warning", "failed"]],
  ["Solved", ["ok", "warning"]],
  ["With warnings", ["warning"]],
  ["Failed", ["failed"]],
];

interface Listeners {
  onPick(member: number): void;
  onFilter(members: number[]): void;
}

export interface Table {
  card: HTMLElement;
  mark(member: number): void;
  /** Scrolls the table to a member's row. */
  reveal(member: number): void;
}

function heading({ label, group, className, width }: Field, onclick: () => void): HTMLElement {
  const button = element("button", { onclick, title: label }, group && element("small", {}, group), label);
  const cell = element("th", { className, scope: "col" }, button);
  cell.style.width = `${width + 3}ch`;
  return cell;
}

function spacer(rows: number): HTMLElement {
  const row = element("tr", { ariaHidden: "true" });
  row.style.height = `${rows * ROW_HEIGHT}px`;
  return row;
}

/** Every member's numbers. Only the rows in sight are elements, so the length of the study does not slow it. */
export function tableCard(data: ReportData, { onPick, onFilter }: Listeners): Table {
  const fields = tableFields(data);
  const headings = fields.map((field, index) => heading(field, () => sortBy(index)));
  const body = element("tbody");
  const scroller = box("scroller", element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body));
  const placeholder = "Filter, such as: fin, volume < 2";
  const query = element("input", { type: "search", ariaLabel: "Filter", placeholder, oninput: filter });
  const status = menu(
    "Status",
    STATUSES.map(([title]) => title),
    0,
    filter,
  );
  const count = span("count");
  const hint = element("div", { className: "hint warned", role: "status" });
  let passing = [...data.members.keys()];
  let order = passing;
  let sorting: { field: number; direction: number } | undefined;
  let marked: number | undefined;

  function row(member: number): HTMLElement {
    const cells = fields.map(({ className, cell, value }) =>
      element("td", { className, title: String(value(member) ?? "") }, ...cell(member)),
    );
    return element(
      "tr",
      { className: member === marked ? "row marked" : "row", onclick: () => onPick(member) },
      ...cells,
    );
  }

  function draw(top = scroller.scrollTop): void {
    const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - MARGIN);
    const rows = order.slice(first, first + ROWS_IN_SIGHT + 2 * MARGIN).map(row);
    body.replaceChildren(spacer(first), ...rows, spacer(order.length - first - rows.length));
  }

  function arrange(): void {
    order = sorting ? sortMembers(passing, fields[sorting.field], sorting.direction) : passing;
    const total = counted(data.members.length, "row");
    count.textContent = order.length < data.members.length ? `${whole(order.length)} of ${total}` : total;
    scroller.scrollTop = 0;
    draw();
  }

  function sortBy(field: number): void {
    const direction = sorting?.field === field ? -sorting.direction : 1;
    sorting = { field, direction };
    for (const cell of headings) cell.ariaSort = null;
    headings[field].ariaSort = direction > 0 ? "ascending" : "descending";
    arrange();
  }

  function filter(): void {
    const [, wanted] = STATUSES[status.selectedIndex];
    const found = filterMembers(data, query.value);
    hint.textContent = found.hints.join(" ");
    passing = found.passing.filter((member) => wanted.includes(statusOf(data.members[member])));
    arrange();
    onFilter(passing);
  }

  scroller.style.setProperty("--row", `${ROW_HEIGHT}px`);
  scroller.style.maxHeight = `${ROWS_IN_SIGHT * ROW_HEIGHT}px`;
  scroller.onscroll = () => draw();
  arrange();
  const leftOut = `${counted(data.columnsLeftOut, "more column")} did not fit in this file. See summary.csv.`;
  return {
    card: card(
      "table",
      "Results",
      [count, query, status],
      hint,
      scroller,
      data.columnsLeftOut > 0 && box("note", leftOut),
    ),
    mark(member): void {
      marked = member;
      draw();
    },
    reveal(member): void {
      scroller.scrollTop = (order.indexOf(member) - 2) * ROW_HEIGHT;
    },
  };
}
