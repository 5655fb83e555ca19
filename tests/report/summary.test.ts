import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { summarize, summaryCsv, summaryJson } from "../../report/summary.ts";
import { summaryTable } from "../../report/table.ts";

const row = (name) => ({
  name,
  status: "ok",
  file: "a.xml",
  minTemperature: -2.5,
  seconds: { total: 1 },
  warnings: [],
});
const summaryOf = (names) => summarize(names.map(row), 10);

test("a spreadsheet takes names for text and negative numbers for numbers", () => {
  const formulas = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\tx"];
  const plain = ['a,"b"\nc', "a;=1", "été"];
  const csv = summaryCsv(summaryOf([...formulas, ...plain]));
  const table = parse(csv, { columns: true });
  expect(table.map(({ name }) => name)).toEqual([...formulas.map((name) => `'${name}`), ...plain]);
  expect(table[0]).toMatchObject({ minTemperature: "-2.5", "seconds.total": "1", relativeL2Error: "" });
  expect(csv).toContain('"a;=1"');
});

test.each([[[]], [["a", 'b"\n']]])("the JSON of %j reads back", (names) => {
  expect(JSON.parse(summaryJson(summaryOf(names)))).toEqual({
    formatVersion: 1,
    complete: false,
    models: names.map(row),
  });
});

test("the table is short, and passes no control codes to a terminal", () => {
  const lines = summaryTable(summaryOf(new Array(25).fill("\x1b[2J")).models).split("\n");
  expect([lines[1], lines.at(-1)]).toEqual(["?[2J  ok      -2.50000", "and 5 more"]);
});

test("a long summary is the same in pieces, and a history adds no column", () => {
  const history = { time: [0, 1], maxTemperature: [3, 4] };
  const models = Array.from({ length: 2001 }, (_, at) => ({
    ...row(`r${at}`),
    history,
    ...(at === 2000 && { late: 1 }),
  }));
  const summary = summarize(models, 2001);
  const table = parse(summaryCsv(summary), { columns: true });
  expect(JSON.parse(summaryJson(summary)).models).toEqual(models);
  expect([table.length, table[0].late, table[2000].late]).toEqual([2001, "", "1"]);
  expect(Object.keys(table[0]).filter((key) => key.startsWith("history"))).toEqual([]);
});

test("rows of other physics have their own columns, and none of heat's", () => {
  const { minTemperature: _, ...bare } = { ...row("a"), estimatedError: 0.00351 };
  const stress = {
    ...bare,
    maxVonMises: 9,
    maxDisplacement: 2,
    points: { tip: { vonMises: 7, displacement: { x: 1 } } },
  };
  const modes = { ...bare, firstFrequency: 10, frequencies: [10, 20, 30, 40, 50] };
  expect(summaryCsv(summarize([stress], 1))).toMatch(/^(?!.*Temperature).*maxVonMises.*points.tip.displacement.x/);
  expect(summaryTable([stress])).toMatch(/tip σ +error\n.* 7 +0.35%$/);
  expect(summaryTable([modes])).toMatch(/f2 +f3 +f4 +error\n.* 10 +20 +30 +40 +0.35%$/);
});
