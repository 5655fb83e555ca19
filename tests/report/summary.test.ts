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
