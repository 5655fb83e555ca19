import { interpolateRdYlBu } from "d3-scale-chromatic";
import type { Browser } from "playwright-core";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { writeSolution } from "../../core/formats/splines/gismo-writer.ts";
import { brick } from "../support/solids.ts";
import { executablePath, launch, nextFrame, openReport, pixelsOf } from "./chromium.ts";
import { AWKWARD, boxRow, boxRows, failedRow, linearOn, reportOf, slope } from "./samples.ts";

let browser: Browser | undefined;
beforeEach(async ({ skip }) => {
  skip(!executablePath, "no Chromium is on PATH, and CHROMIUM names none");
  browser ??= await launch();
});
afterAll(() => browser?.close());

const open = async (rows, more) => openReport(browser, await reportOf(rows, more));
const choose = (page, name, label) => page.getByLabel(name, { exact: true }).selectOption({ label });
const namesIn = (page) =>
  page.locator("td.name").evaluateAll((cells) => cells.map((cell) => cell.firstChild.textContent));
const textOf = (page, selector) => page.locator(selector).innerText();
const numbersIn = (text) => text.match(/-?[\d.]+(e-?\d+)?/g).map(Number);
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
  expect(await textOf(page, "#viewer .note")).toContain("12 of 9,990 solved members: best, worst, typical");
  for (const order of [byVolume, byVolume.toReversed()]) {
    await page.getByRole("button", { name: "Volume" }).click();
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

test("a cut shows the temperature inside both members, on the family's scale", async () => {
  const page = await open([boxRow("short", 1), boxRow("long", 2), boxRow("unseen", 4, { files: [] })]);
  expect(numbersIn(await textOf(page, ".legend"))).toEqual([0, 15.5, 31, 46.5, 62]);
  expect((await probe(page, 0)).point[1]).toBeCloseTo(0, 2);
  await choose(page, "Cut", "y");
  await page.getByLabel("Place of the cut").fill("120");
  for (const pane of [0, 1]) {
    const { point, temperature } = await probe(page, pane);
    expect(point[1]).toBeCloseTo(0.6, 2);
    expect(temperature).toBeCloseTo(slope(...point), 1);
    const pixel = numbersIn(await pixelsOf(page, SOLID, [0.25 + pane / 2, 0.5, 1e-6, 1e-6]));
    const colour = numbersIn(interpolateRdYlBu(0.96 - (0.93 * temperature) / 62));
    for (const [channel, value] of [...colour, 255].entries()) expect(Math.abs(pixel[channel] - value)).toBeLessThan(6);
  }
  await choose(page, "Colour scale", "in view");
  expect(numbersIn(await textOf(page, ".legend")).at(-1)).toBe(42);
  await page.getByRole("cell", { name: "unseen" }).click();
  expect(await textOf(page, "#viewer .note")).toContain("holds no field of unseen");
});

test("a body that is warm only inside opens cut", async () => {
  const model = { patches: [brick([0, 0, 0], [1, 1, 1], 2)] };
  // Only the middle coefficient is set, and its basis function peaks at 1/8.
  const temperature = linearOn(model, (...point) => (point.every((x) => x === 0.5) ? 80 : 0));
  const readFile = async () => Buffer.from(writeSolution(model, { temperature }));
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

test("members of two families each keep their own scale", async () => {
  const page = await open([boxRow("a", 1), boxRow("b", 3, { family: "others" })]);
  await choose(page, "Right member", "b");
  expect((await page.locator(".legend").allInnerTexts()).map((text) => numbersIn(text).at(-1))).toEqual([32, 52]);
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
