import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { interpolateRdYlBu } from "d3-scale-chromatic";
import type { Browser } from "playwright-core";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { memberOf } from "../../core/study/family/member.ts";
import { checkStudy } from "../../core/study/reading/check-study.ts";
import { writePreview } from "../../runner/preview.ts";
import { scratchFolder } from "../support/command.ts";
import { brick } from "../support/solids.ts";
import { bar, barFile, rodStudy } from "../support/studies.ts";
import { executablePath, launch, nextFrame, openReport, pixelsOf } from "./chromium.ts";
import {
  AWKWARD,
  boxRow,
  boxRows,
  failedRow,
  linearOn,
  readBox,
  reportOf,
  slope,
  solidVtu,
  TEMPERATURE,
  vtuOf,
} from "./samples.ts";

let browser: Browser | undefined;
beforeEach(async ({ skip }) => {
  skip(!executablePath, "CHROMIUM names no browser. .ci/checks/report.sh runs these");
  browser ??= await launch();
});
afterAll(() => browser?.close());

const open = async (rows, more) => openReport(browser, await reportOf(rows, more));
const choose = (page, name, label) => page.getByLabel(name, { exact: true }).selectOption({ label });
const namesIn = (page) =>
  page.locator("td.name").evaluateAll((cells) => cells.map((cell) => cell.firstChild.textContent));
const textOf = (page, selector) => page.locator(selector).innerText();
const numbersIn = (text) => text.match(/-?[\d.]+(e-?\d+)?/g).map(Number);
const legendsOf = async (page) => (await page.locator(".ticks").allInnerTexts()).map(numbersIn);
const SOLID = "#viewer canvas";

/** Points at the middle of one of two panes, and returns the x, y, z and temperature that the page shows. */
async function probe(page, pane) {
  await nextFrame(page);
  const { x, y, width, height } = await page.locator(SOLID).boundingBox();
  await page.mouse.move(x + (0.25 + pane / 2) * width, y + height / 2);
  const [temperature, ...point] = numbersIn(await page.locator(".reading").nth(pane).innerText());
  return { point, temperature };
}

test("10,000 rows sort, filter and scroll, with only those in sight on the page", async () => {
  const rows = boxRows(10_000).map((row, index) =>
    index % 1000 === 7 ? failedRow(row.name, `patch ${index} folds`) : row,
  );
  const byVolume = rows
    .filter((row) => row.volume)
    .sort((a, b) => a.volume - b.volume)
    .map((row) => row.name);
  const page = await open(rows);
  expect(await textOf(page, "#viewer .note")).toContain("12 of 9,990 solved members, from the best to the worst");
  for (const order of [byVolume, byVolume.toReversed()]) {
    await page.locator("#table").getByRole("button", { name: "Volume" }).click();
    expect((await namesIn(page)).slice(0, 15)).toEqual(order.slice(0, 15));
  }
  await page.locator(".scroller").evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await nextFrame(page);
  const last = await namesIn(page);
  expect(last.length).toBeLessThan(40);
  expect(last.slice(-11, -9)).toEqual([byVolume[0], "box-7"]);

  await page.getByLabel("Filter").fill("BOX-12, length >= 2.5");
  const passing = rows.filter(({ name, volume }) => name.startsWith("box-12") && volume >= 2.5).length;
  expect(await textOf(page, "#table .count")).toBe(`${passing} of 10,000 rows`);
  expect(await textOf(page, "#plot .count")).toBe(`${passing} points`);
  await page.getByLabel("Filter").fill("");
  await choose(page, "Status", "Failed");
  expect(await namesIn(page)).toHaveLength(10);

  expect(await textOf(page, "#failures .count")).toBe("10 messages, 1 cause");
  await page.locator("#failures summary").click();
  expect(await textOf(page, "#failures")).toContain("box-9007.xml: patch 9007 folds");
});

test("the plot takes any columns, and a click on a point finds its member", async () => {
  const page = await open([2, 1, 3].map((length) => boxRow(`l${length}`, length, { probes: { tip: 10 ** -length } })));
  const canvas = page.locator("#plot canvas");
  const pickAtTop = async () => {
    await nextFrame(page);
    await canvas.click({ position: { x: (await canvas.boundingBox()).width / 2, y: 20 } });
    await nextFrame(page);
    return textOf(page, ".marked .name");
  };
  expect(await canvas.getAttribute("aria-label")).toBe("Mean temperature against length");
  await choose(page, "x axis", "Patches");
  expect(await pickAtTop()).toMatch(/^l3/);
  expect(await page.getByLabel("Left member").inputValue()).toBe("l3 (worst)");
  await choose(page, "y axis", "probes.tip");
  await page.getByLabel("logarithmic y axis").check();
  expect(await pickAtTop()).toMatch(/^l1/);
});

test("a cut shows the temperature inside both members, on one scale", async () => {
  const page = await open([boxRow("short", 1), boxRow("long", 2), boxRow("unseen", 4, { files: [] })]);
  expect(await legendsOf(page)).toEqual([1, 2].map(() => [0, 10.5, 21, 31.5, 42]));
  expect((await probe(page, 0)).point[1]).toBeCloseTo(0, 2);
  await choose(page, "Cut", "y");
  await page.getByLabel("Place of the cut").fill("120");
  for (const pane of [0, 1]) {
    const { point, temperature } = await probe(page, pane);
    expect(point[1]).toBeCloseTo(0.6, 2);
    expect(temperature).toBeCloseTo(slope(...point), 1);
    const pixel = numbersIn(await pixelsOf(page, SOLID, [0.25 + pane / 2, 0.5, 1e-6, 1e-6]));
    const colour = numbersIn(interpolateRdYlBu(0.96 - (0.93 * temperature) / 42));
    for (const [channel, value] of [...colour, 255].entries()) expect(Math.abs(pixel[channel] - value)).toBeLessThan(6);
  }
  await choose(page, "Colour scale", "each its own");
  expect((await legendsOf(page)).map((ticks) => ticks.at(-1))).toEqual([32, 42]);
  await page.getByRole("cell", { name: "unseen" }).click();
  expect(await textOf(page, "#viewer .note")).toContain("holds no field of unseen");
});

test("a body that is warm only inside opens cut", async () => {
  const model = { patches: [brick([0, 0, 0], [1, 1, 1], 2)] };
  // Only the middle coefficient is set, and its basis function peaks at 1/8.
  const temperature = linearOn(model, (...point) => (point.every((x) => x === 0.5) ? 80 : 0));
  const readFile = async () => vtuOf(model, temperature);
  const page = await open([boxRow("a", 1), boxRow("b", 1)], { readFile });
  expect((await probe(page, 0)).temperature).toBeCloseTo(10, 0);
});

test("turning one member turns the other", async () => {
  const page = await open([boxRow("a", 1), boxRow("b", 1)]);
  const before = await probe(page, 0);
  await page.mouse.down();
  await page.mouse.move(200, 330, { steps: 2 });
  await page.mouse.up();
  const [left, right] = [await probe(page, 0), await probe(page, 1)];
  expect(Math.abs(left.temperature - before.temperature)).toBeGreaterThan(2);
  expect(Math.abs(left.temperature - right.temperature)).toBeLessThan(0.3);
  await page.getByRole("button", { name: "Reset view" }).click();
  expect(await probe(page, 0)).toEqual(before);
});

test("members at very different levels each get their own scale", async () => {
  const level = (offset) => ({ ...TEMPERATURE, derive: (nodes) => nodes.values("temperature").map((t) => t + offset) });
  const readFile = (name) => readBox(name, [level(name.startsWith("1") ? 0 : 1000)]);
  const page = await open([boxRow("a", 1), boxRow("b", 2)], { readFile });
  expect((await legendsOf(page)).map((ticks) => [ticks[0], ticks[4]])).toEqual([
    [0, 32],
    [1000, 1042],
  ]);
});

test("the cut of a solid has its values, also between its cells and its surface", async () => {
  const page = await open([boxRow("a", 1), boxRow("b", 1)], { readFile: async () => solidVtu(4) });
  await choose(page, "Cut", "y");
  for (const place of ["100", "20"]) {
    await page.getByLabel("Place of the cut").fill(place);
    const { point, temperature } = await probe(page, 0);
    expect(point[1]).toBeCloseTo(place / 200, 2);
    expect(temperature).toBeCloseTo(slope(...point), 1);
  }
});

const vectorField = (name, axis) => ({
  ...{ name, components: 3, type: "Float32" },
  derive: (nodes) => [...nodes.values("temperature")].flatMap((t) => [0, 1, 2].map((c) => (c === axis ? -t / 100 : 0))),
});

test("any field can be shown, and a displacement deforms the body", async () => {
  const readFile = (name) => readBox(name, [TEMPERATURE, vectorField("displacement", 2)]);
  const study = checkStudy(rodStudy({ units: { length: "mm" } }));
  const page = await open([boxRow("a", 1)], { readFile, study });
  await choose(page, "Field", "Displacement z");
  expect([await textOf(page, ".legend-title"), (await legendsOf(page))[0][0]]).toEqual(["Displacement z (mm)", -0.32]);
  await choose(page, "Field", "Displacement");
  expect((await legendsOf(page))[0]).toEqual([0, 0.08, 0.16, 0.24, 0.32]);
  const picture = () => pixelsOf(page, SOLID, [0.4, 0.1, 0.2, 0.2]);
  await page.getByLabel("Deformation").fill("0");
  const atRest = await picture();
  await page.getByLabel("Deformation").fill("100");
  // A quarter of the diagonal, for a displacement of 0.32.
  expect([await textOf(page, ".factor"), (await picture()) === atRest]).toEqual(["×1.4", false]);
  await page.getByLabel("Mesh").check();
  expect([await textOf(page, ".factor"), (await picture()) === atRest]).toEqual(["×0", false]);
  await page.getByLabel("Mesh").uncheck();
  await page.getByLabel("Deformation").fill("0");
  expect((await picture()) === atRest).toBe(true);
});

test("a mode shows its frequency, and swings", async () => {
  const readFile = (name) => readBox(name, [vectorField("mode1", 0), vectorField("mode2", 2)]);
  const study = checkStudy({
    models: "a",
    units: { length: "m" },
    physics: { type: "modes", material: "aluminium-6061" },
    boundary: [],
  });
  const rows = [1, 2].map((n) => boxRow(`b${n}`, n, { firstFrequency: 100 * n, frequencies: [100 * n, 350] }));
  const page = await open(rows, { readFile, study });
  expect(await textOf(page, ".verdict")).toMatch(/^b2 is best, by 100 Hz/);
  await choose(page, "Field", "Mode 2");
  expect(await page.locator(".reading").first().innerText()).toBe("350 Hz");
  const picture = () => pixelsOf(page, SOLID, [0.2, 0.2, 0.1, 0.3]);
  await page.getByLabel("Animate").check();
  const first = await picture();
  await expect.poll(async () => (await picture()) === first, { timeout: 20_000 }).toBe(false);
});

test("the ranking follows the reader's quantity, direction and filter, and knows a tie", async () => {
  const page = await open([1, 1.1, 2, 3].map((length) => boxRow(`l${length}`, length, { estimatedError: 0.01 })));
  const ranked = () => page.locator(".who").allInnerTexts();
  expect(await textOf(page, ".verdict")).toMatch(/^Too close to call: l1 differs from l1.1 by less/);
  expect(await page.locator(".error").first().innerText()).toBe("± 0.32");
  await choose(page, "Best is", "highest");
  expect(await textOf(page, ".verdict")).toBe("l3 is best, by 5 over l2. That is more than their estimated errors.");
  await page.getByLabel("Filter").fill("volume < 2,5");
  await choose(page, "Rank by", "Volume");
  expect(await ranked()).toEqual(["l2", "l1.1", "l1"]);
  expect(await textOf(page, ".verdict")).toContain("no estimate");
  expect(await textOf(page, ".results")).toMatch(/^Volume, highest\s+2\s+l2/);
  expect(await page.getByLabel("Left member").inputValue()).toBe("l2 (best)");
});

test("the plot marks the best trade-offs, and its legend has only values that cases have", async () => {
  const figures = [
    [1, 9, 20],
    [2, 5, 60],
    [3, 6, 20],
    [4, 1, 60],
  ];
  const rows = figures.map(([length, meanTemperature, air]) =>
    boxRow(`l${length}`, length, { meanTemperature, parameters: { length, air } }),
  );
  const page = await open(rows);
  expect(await page.locator("#plot .key").allInnerTexts()).toEqual(["20", "60"]);
  await page.getByLabel("Best trade-offs").check();
  expect(await textOf(page, ".front")).toBe("l1, l2, l4");
  await choose(page, "Best x", "highest");
  expect(await textOf(page, ".front")).toBe("l4");
});

test("a mistyped filter gets a hint", async () => {
  const page = await open(boxRows(5));
  for (const [query, hint, count] of [
    ["volme < 2", 'No column is called “volme”. Did you mean "Volume"?', "5 rows"],
    ["volume =< 2", "Compare Volume with a number", "5 rows"],
    ["volume < two", "Compare Volume with a number", "5 rows"],
    ["bxo-3", 'Did you mean "box-3"?', "0 of 5 rows"],
  ]) {
    await page.getByLabel("Filter").fill(query);
    expect([await textOf(page, ".hint"), await textOf(page, "#table .count")]).toEqual([
      expect.stringContaining(hint),
      count,
    ]);
  }
  await page.getByLabel("Filter").fill("box-3,");
  expect([await textOf(page, ".hint"), await namesIn(page)]).toEqual(["", ["box-3"]]);
});

test("transient rows are drawn against time", async () => {
  const history = (top) => ({ time: [0, 1, 2], meanTemperature: [0, 1, top], probes: { tip: [5, 0, top] } });
  const page = await open([1, 2].map((length) => boxRow(`l${length}`, length, { history: history(length) })));
  expect(await textOf(page, "#courses .note")).toMatch(/^l1\s+others\s+2 lines/);
  await choose(page, "History axis", "probes.tip");
  expect(await page.locator("#courses canvas").getAttribute("aria-label")).toBe("probes.tip against Time (s)");
  await page.getByRole("cell", { name: "l2" }).click();
  expect(await textOf(page, "#courses .note")).toMatch(/^l2/);
});

test("on a narrow screen nothing runs over the edge, and the members stand one above the other", async () => {
  const study = checkStudy(rodStudy());
  const members = { get: async () => memberOf(bar()) };
  const page = await open([boxRow("a".repeat(60), 1), boxRow("b", 2)], { study, members });
  await page.setViewportSize({ width: 360, height: 1400 });
  await nextFrame(page);
  const outside = (nodes) =>
    nodes.filter((node) => !node.closest("table") && node.getBoundingClientRect().right > 360).length;
  expect(await page.locator("section, select, button, canvas, .tile").evaluateAll(outside)).toBe(0);
  await page.locator(SOLID).scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.locator(SOLID).boundingBox();
  await page.mouse.move(x + width / 2, y + 0.75 * height);
  const [temperature, ...point] = numbersIn(await page.locator(".reading").nth(1).innerText());
  expect(temperature).toBeCloseTo(slope(...point), 1);
});

test("a preview colours each condition, and a click gives a selector", async () => {
  const measures = { probes: { [AWKWARD[0]]: [1, 0.5, 0.5] } };
  const boundary = [
    { on: { region: "y < 1e-9" }, temperature: 0 },
    { on: { region: "y > 0.9999999 and x < 1.5" }, power: 3 },
  ];
  const folder = scratchFolder({ "study.yaml": rodStudy({ boundary, measures }), "shapes/a.xml": barFile(2) });
  await writePreview(join(folder, "study.yaml"), folder);
  const page = await openReport(browser, readFileSync(join(folder, "preview.html")));
  expect(await textOf(page, ".conditions")).toMatch(
    /temperature: 0\s+area 2\s.*power: 3\s+area 1.5\s.*free\s+area 6.5/s,
  );
  expect(await page.locator(".pin").allInnerTexts()).toEqual([AWKWARD[0], AWKWARD[0]]);
  const canvas = page.locator("#setup canvas");
  const strongest = async (pane) => {
    const colour = numbersIn(await pixelsOf(page, "#setup canvas", [0.25 + pane / 2, 0.5, 1e-6, 1e-6])).slice(0, 3);
    return "rgb"[colour.indexOf(Math.max(...colour))];
  };
  expect([await strongest(0), await strongest(1)]).toEqual(["b", "r"]);
  const { width, height } = await canvas.boundingBox();
  await canvas.click({ position: { x: width / 4, y: height / 2 } });
  const offered = await page.locator(".selector code").allInnerTexts();
  expect(offered.slice(0, 2)).toEqual(["on: { patch: 1, side: v0 }", 'on: { region: "abs(y) < 0.00001" }']);
  expect(await strongest(0)).toBe("r");
  for (const line of offered) {
    writeFileSync(
      join(folder, "study.yaml"),
      `models: shapes\nphysics: {}\nboundary:\n  - temperature: 1\n    ${line}\n`,
    );
    const [{ faults, areas }] = (await writePreview(join(folder, "study.yaml"), folder)).preview.parts;
    expect([faults, areas[0]]).toEqual([[], expect.closeTo([1, 2, Math.PI / 100][offered.indexOf(line)], 3)]);
  }
});

test("an optimization shows its history, and its start beside its result", async () => {
  const steps = [20, 17, 15].map((objective, step) => ({ objective, gradientNorm: 10 ** -step }));
  const history = { objective: "energy", steps, outcome: "It converged." };
  const page = await open([boxRow("first", 2), boxRow("last", 1)], { history });
  expect(await textOf(page, ".tiles")).toContain("−25%");
  expect(await textOf(page, "#history .note")).toBe("It converged.");
  expect(await page.getByLabel("Right member").inputValue()).toBe("last (result)");
  const objective = await pixelsOf(page, "#history canvas", [0.3, 0.3, 0.4, 0.4]);
  await choose(page, "y axis", "gradientNorm");
  expect((await pixelsOf(page, "#history canvas", [0.3, 0.3, 0.4, 0.4])) === objective).toBe(false);
});

test("names and messages stay text", async () => {
  const rows = AWKWARD.slice(0, 4).flatMap((text) => [
    boxRow(text, 1, { warnings: [text], parameters: { [text]: 1 } }),
    failedRow(text, text),
  ]);
  const page = await open(rows, { title: AWKWARD[0] });
  expect(await textOf(page, "h1")).toBe(AWKWARD[0]);
  expect(await namesIn(page)).toEqual(rows.map(({ name }) => name));
  for (const part of ["thead", "#failures", "#warnings"]) {
    for (const { name } of rows) expect(await textOf(page, part)).toContain(name);
  }
  expect(await page.locator("#injected").count()).toBe(0);
});

test.each([
  ["no fields", [boxRow("a", 1, { files: [] })], {}, "This run kept no fields"],
  ["no solved row", [failedRow("a", "the file is empty")], {}, "a.xml: the file is empty"],
  ["no row", [], { total: 3 }, "incomplete: 3 not run"],
  ["no step", [], { history: { objective: "energy", steps: [] } }, "No step was taken"],
])("with %s, the page says so", async (_, rows, more, words) => {
  expect(await textOf(await open(rows, more), "main")).toContain(words);
});

test("without WebGL, all but the 3D view works", async () => {
  const plain = await launch("--disable-3d-apis");
  onTestFinished(() => plain.close());
  const page = await openReport(plain, await reportOf(boxRows(3)));
  expect(await textOf(page, "#viewer")).toContain("needs WebGL");
  await page.getByRole("cell", { name: "box-1" }).click();
  expect(await textOf(page, ".marked .name")).toMatch(/^box-1/);
  expect(await textOf(page, "#plot .count")).toBe("3 points");
});
