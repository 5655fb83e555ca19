import fc from "fast-check";
import { expect, test } from "vitest";
import { checkStudy } from "../../core/study/reading/check-study.ts";
import { errorOf, unitOf } from "../../report/quantities.ts";
import { bestTradeOffs } from "../../report/ranking.ts";
import { chooseMembers, MOST_VIEWS } from "../../report/selection.ts";
import { rodStudy } from "../support/studies.ts";
import { AWKWARD, boxRow, boxRows, dataOf, failedRow, readBox, reportOf } from "./samples.ts";

const ranking = (by, goal) => checkStudy(rodStudy({ rank: { by, goal } }));
const rolesOf = ({ views, members }) =>
  views.filter((view) => view.role).map(({ member, role }) => [role, members[member].name]);

test("every number of a row is a column, with parameters first", async () => {
  const more = { probes: JSON.parse('{"__proto__": 7}'), faces: { base: { heatFlow: -2.5 } }, energy: Number.NaN };
  const { columns } = dataOf(await reportOf([boxRow("a", 1, more), failedRow("b", "empty"), boxRow("c", 2)]));
  const values = new Map(columns.map(({ key, values }) => [key, values]));
  expect(columns[0].key).toBe("parameters.length");
  expect(values.get("probes.__proto__")).toEqual([7, null, null]);
  expect(values.get("faces.base.heatFlow")).toEqual([-2.5, null, null]);
  expect(values.get("energy")).toEqual([null, null, 504]);
  expect(values.has("family")).toBe(false);
});

test("names and messages reach the page unchanged, and add no markup", async () => {
  const html = await reportOf(
    AWKWARD.map((text) => failedRow(text, text)),
    { title: AWKWARD[0] },
  );
  const { members, title } = dataOf(Buffer.from(html).toString());
  expect([title, ...members.map(({ name }) => name)]).toEqual([AWKWARD[0], ...AWKWARD]);
  expect(html.split("<").length).toBe((await reportOf([])).split("<").length);
});

test("the page carries the licences of its libraries", async () => {
  const [, notices] = /<pre>(.*?)<\/pre>/s.exec(await reportOf([]));
  for (const holder of ["three.js authors", "Chart.js Contributors", "Mike Bostock"]) expect(notices).toContain(holder);
});

test("the best, the worst and the median are embedded, by the study's ranking", async () => {
  const rows = [3, 1, 2, 5, 4].map((length) => boxRow(`l${length}`, length));
  const other = boxRow("other", 2.5, { family: "others" });
  const unseen = boxRow("no field", 2, { files: [] });
  const data = dataOf(await reportOf([...rows, other, unseen]));
  expect(rolesOf(data)).toEqual([
    ["best", "l1"],
    ["worst", "l5"],
    ["typical", "l3"],
  ]);
  const largest = dataOf(await reportOf(rows, { study: ranking("parameters.length", "maximize") }));
  expect(rolesOf(largest)[0]).toEqual(["best", "l5"]);
  expect(dataOf(await reportOf(rows, { study: ranking("maxTemprature") }))).toMatchObject({
    rankBy: { key: "meanTemperature" },
    rankFault: expect.stringContaining('Did you mean "maxTemperature"?'),
  });
});

test("a selection fills its places, repeats no member, and starts with the best and the worst of all", () => {
  const check = (families) => {
    const members = chooseMembers([...families.keys()], (member) => families[member]).map(({ member }) => member);
    expect(new Set(members).size).toBe(members.length);
    expect(members.length).toBe(Math.min(MOST_VIEWS, families.length));
    expect(members.slice(0, 2)).toEqual([0, families.length - 1]);
  };
  for (let count = 2; count < 60; count++) check(new Array(count).fill(0));
  fc.assert(fc.property(fc.array(fc.nat(20), { minLength: 2, maxLength: 80, size: "max" }), check), { seed: 1 });
});

test("a file that cannot be read costs one view, and the page says why", async () => {
  const readFile = async (name) => {
    if (name.startsWith("1")) throw new Error("no such key");
    return name.startsWith("2") ? Buffer.from("<xml>") : readBox(name);
  };
  const { views, viewFaults } = dataOf(
    await reportOf(
      [1, 2, 3].map((length) => boxRow("box", length)),
      { readFile },
    ),
  );
  expect(views.map(({ member }) => member)).toEqual([2]);
  expect(viewFaults).toEqual(["1.vtu is not shown: no such key", expect.stringMatching(/^2.*truncated/)]);
});

test("of large models only three are read, one at a time", async () => {
  let [reads, open] = [0, 0];
  const readFile = async (name) => {
    reads++;
    expect(++open).toBe(1);
    await new Promise(setImmediate);
    open--;
    return readBox(name);
  };
  const data = dataOf(
    await reportOf(
      boxRows(40).map((row) => ({ ...row, dofs: 1e6 })),
      { readFile },
    ),
  );
  expect([reads, data.views.length]).toEqual([3, 3]);
});

test("10,000 rows with long messages and many measures stay under 20 MB", async () => {
  const probes = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`p${index}`, -Math.PI * 1e-20]));
  const warnings = ["<é熱".repeat(300)];
  const html = await reportOf(boxRows(10_000).map((row) => ({ ...row, dofs: 40_000, probes, warnings })));
  expect(Buffer.byteLength(html)).toBeLessThan(20e6);
  const { members, views, columns, columnsLeftOut } = dataOf(html);
  expect([members.length, views.length]).toEqual([10_000, MOST_VIEWS]);
  expect(columnsLeftOut).toBeGreaterThan(0);
  expect(columns.map(({ key }) => key)).toEqual(expect.arrayContaining(["parameters.length", "energy", "residual"]));
});

test("the best trade-offs are the members that no other beats", () => {
  const goal = fc.constantFrom("minimize", "maximize");
  const check = (pairs, ...goals) => {
    const [first, second] = goals.map((goal, at) => ({ goal, column: { values: pairs.map((pair) => pair[at]) } }));
    const costs = pairs.map((pair) => pair.map((value, at) => (goals[at] === "minimize" ? value : -value)));
    const beats = ([a, b], [c, d]) => a <= c && b <= d && (a < c || b < d);
    const unbeaten = [...pairs.keys()].filter((member) => !costs.some((other) => beats(other, costs[member])));
    expect(bestTradeOffs([...pairs.keys()], first, second).sort((a, b) => a - b)).toEqual(unbeaten);
  };
  fc.assert(fc.property(fc.array(fc.tuple(fc.nat(5), fc.nat(5)), { maxLength: 15 }), goal, goal, check), { seed: 1 });
});

test.each([
  ["maxTemperature", 0.6, "°C"],
  ["probes.vonMises", 0.6, "°C"],
  ["faces.base.meanTemperature", 0.6, "°C"],
  ["faces.base.heatFlow", 0.05, "W"],
  ["points.tip.displacement.z", 0.02, "µm"],
  ["points.tip.stress.xy", 3, "Pa"],
  ["frequencies.0", 0.05, "Hz"],
  ["maxVonMises", undefined, "Pa"],
  ["volume", undefined, "µm³"],
  ["parameters.temperature", undefined, undefined],
])("the error and the unit of %s", (key, error, unit) => {
  const row = {
    estimatedError: 0.01,
    maxTemperature: 80,
    minTemperature: 20,
    maxDisplacement: 2,
    "points.tip.vonMises": 300,
  };
  expect(errorOf(key, (each) => row[each] ?? -5)).toEqual(error && expect.closeTo(error, 9));
  expect(errorOf(key, (each) => (each === "estimatedError" ? undefined : 1))).toBeUndefined();
  expect([unitOf(key, { length: "um", temperature: "C" }), unitOf(key)]).toEqual([unit, undefined]);
});

test("a history is a course in time, and adds no column", async () => {
  const time = Array.from({ length: 5000 }, (_, step) => step);
  const history = { time, maxTemperature: time.map((t) => 2 * t), probes: { time } };
  const { columns, courses } = dataOf(await reportOf([boxRow("a", 1, { history })]));
  expect(columns.filter(({ key }) => key.startsWith("history"))).toEqual([]);
  expect(courses[0].time.length).toBeLessThan(500);
  expect(courses[0].columns.map(({ key, values }) => [key, values.at(-1)])).toEqual([
    ["maxTemperature", 9998],
    ["probes.time", 4999],
  ]);
});
