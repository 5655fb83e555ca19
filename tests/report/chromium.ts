import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { scratchFolder } from "../support/command.ts";

const FLAGS = [
  ...["--disable-gpu", "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run"],
  ...["--disable-background-networking", "--disable-component-update", "--disable-sync"],
];

export const executablePath = process.env.CHROMIUM;

export const launch = (...flags) => chromium.launch({ executablePath, args: [...FLAGS, ...flags] });

/** Opens a report from a file. Whatever the test does, the page must log no error and ask for nothing else. */
export async function openReport(browser, html) {
  const url = pathToFileURL(join(scratchFolder({ "report.html": html }), "report.html")).href;
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, offline: true });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const nextFrame = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

/** The red, green, blue and alpha of a part of a canvas, which is given in shares of its size. */
export async function pixelsOf(page, selector, part) {
  await nextFrame(page);
  return page.locator(selector).evaluate((canvas, [left, top, width, height]) => {
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    context.drawImage(canvas, 0, 0);
    const size = [Math.ceil(width * canvas.width), Math.ceil(height * canvas.height)];
    return context.getImageData(left * canvas.width, top * canvas.height, ...size).data.join();
  }, part);
}
