import { expect, test } from "vitest";
import { readCaseTable, withTable } from "../../../../core/study/cases/case-table.ts";
import { casesOf } from "../../../../core/study/cases/expand.ts";
import { checkStudy } from "../../../../core/study/reading/check-study.ts";

const read = (text, encoding = "utf8") => readCaseTable(Buffer.from(text, encoding));
const plain = ({ columns, rows }) => ({ columns, rows: rows.map(({ line: _, ...row }) => row) });
const CLEAN = "name,k,q\nidle,0.5,1200\nKälte,2.25,-3\n";

test.each([
  ["semicolons and decimal commas", "\ufeffname;k;q\r\nidle;0,5;1200\r\nKälte;2,25;-3\r\n"],
  ["tabs in UTF-16", "\ufeffname\tk\tq\nidle\t0.5\t1200\nKälte\t2.25\t-3", "utf16le"],
  ["a Windows code page", CLEAN, "latin1"],
  ["a title, blank rows and units", "Load cases,,\n\nName,k (W/mK),q [W]\nidle,0.5,1200\n,,\nKälte,2.25,-3\n"],
  ["Excel's hint and grouped digits", 'sep=,\nname,k,q\n"idle","0.5","1,200"\nKälte,2.25,-3\n'],
  ["a row of units", "name,k,q\n-,W/mK,W\nidle,0.5,1200\nKälte,2.25,-3\n"],
  ["a column of notes", "name,k,q,note\nidle,0.5,1200,as built\nKälte,2.25,-3,\n"],
])("a table with %s reads like a clean one", (_, text, encoding) => {
  expect(plain(read(text, encoding))).toEqual(plain(read(CLEAN)));
});

test("a lone column may have decimal commas", () => {
  expect(read("k\n0,5\n2,25\n").rows.map(({ parameters }) => parameters.k)).toEqual([0.5, 2.25]);
});

test.each([
  ["", /no row names the columns/],
  ["1,2\n3,4\n", /no row names the columns/],
  ["k,q\n", /has no case/],
  ["k,q\n1,5,2\n", /line 2: the row has more values/],
  ["k;q\n1,234;2\n", /line 2: the comma in "1,234" may mark decimals or thousands/],
  ["k,q\n1,2\nn/a,3\n", /line 3: k "n\/a" is not a number/],
  ["k,k\n1,2\n", /k is there twice/],
  ['k,q\n1,"2\n3,4\n', /quotation mark/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

function casesFor(text, files, parameters) {
  const table = read(text);
  const complete = (study) => ({ ...study, parameters: withTable(study.parameters, table) });
  const study = checkStudy(
    { models: "x", physics: { conductivity: "k" }, boundary: [], parameters },
    undefined,
    complete,
  );
  return casesOf(study, files, [], table).map(({ name, file, parameters: values }) => [name, file, values]);
}

test("a row names its model, or stands for each, and an empty cell takes the declared value", () => {
  expect(casesFor("name,model,k\nfirst,B,2\nboth,,\n", ["m/a.xml", "m/b.xml"], { k: 7 })).toEqual([
    ["first", "m/b.xml", { k: 2 }],
    ["a-both", "m/a.xml", { k: 7 }],
    ["b-both", "m/b.xml", { k: 7 }],
  ]);
  expect(() => casesFor("name,k\na,1\nb,\n", ["a.xml"])).toThrow(/line 3: k is missing/);
  expect(() => casesFor("model,k\nc.xml,1\n", ["a.xml"])).toThrow(/line 2: "c.xml" is none of the study's models/);
  expect(() => casesFor("k\n1\n", ["a.xml"], { k: [1, 2] })).toThrow(/Keep one of them/);
});
