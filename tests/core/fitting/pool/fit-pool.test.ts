import { afterAll, expect, test, vi } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { decodeFit, encodeFit, fitKey } from "../../../../core/fitting/pool/cache.ts";
import { FitPool } from "../../../../core/fitting/pool/fit-pool.ts";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { bytesOf } from "../../formats/surfaces/samples.ts";
import { barFiles } from "./samples.ts";

const files = barFiles();
const request = {
  surface: files["bar.obj"],
  anchors: { name: "bar.anchors.csv", bytes: files["bar.anchors.csv"] },
  template: { name: "bar.mesh", bytes: files["bar.mesh"] },
  options: { degree: 2, elements: 2 },
};
const pool = new FitPool({ threads: 1 });
afterAll(() => pool.close());

function memoryCache() {
  const entries = new Map();
  return { entries, get: async (key) => entries.get(key), put: vi.fn(async (key, bytes) => entries.set(key, bytes)) };
}

test("a cached fit comes back exactly, and needs no thread", async () => {
  const cache = memoryCache();
  const [first, twin] = await Promise.all([pool.fit(request, cache), pool.fit({ ...request }, cache)]);
  expect(twin).toBe(first);
  expect(first.model.patches).toHaveLength(2);
  expect(first.quality.volumeError).toBeLessThan(1e-3);
  const closed = new FitPool();
  await closed.close();
  expect(JSON.stringify(await closed.fit(request, cache))).toBe(JSON.stringify({ ...first, seconds: 0 }));
  expect(cache.put).toHaveBeenCalledTimes(1);
  await expect(closed.fit(request)).rejects.toThrow(/closed/);
});

test("a damaged entry is fitted again and replaced", async () => {
  const cache = memoryCache();
  const key = fitKey(request);
  cache.entries.set(key, bytesOf("isofleet fit 1 0\n{}"));
  const { model } = await pool.fit(request, cache);
  expect(decodeFit(key, cache.entries.get(key))?.model.patches[1].axes).toEqual(model.patches[1].axes);
});

test("an entry with any byte changed or cut, or under another key, is not used", () => {
  const volume = {
    model: blockModel({ blocks: [1, 1, 1], degree: 1, elements: 1, map: (x, y, z) => [x / 3, y * 1e-20, z] }),
    quality: { rmsDistance: 0.1, maxDistance: 0.2, volumeError: 0.3, minScaledJacobian: 0.4 },
  };
  const entry = encodeFit("key", volume);
  expect(decodeFit("key", entry)).toEqual(volume);
  expect(decodeFit("other", entry)).toBeUndefined();
  entry.forEach((byte, at) => {
    expect(decodeFit("key", entry.with(at, byte ^ 1))).toBeUndefined();
    expect(decodeFit("key", entry.subarray(0, at))).toBeUndefined();
  });
});

test("the key follows every content and option, and no name", () => {
  const other = { name: "other", bytes: bytesOf("other") };
  const changes = [
    {},
    { surface: other.bytes },
    { anchors: other },
    { template: other },
    { options: { degree: 2 } },
    { options: { elements: 2 } },
  ];
  expect(new Set(changes.map((change) => fitKey({ ...request, ...change }))).size).toBe(changes.length);
  expect(fitKey({ ...request, anchors: { ...request.anchors, name: "renamed" } })).toBe(fitKey(request));
});

test.each([
  [{ surface: bytesOf("") }, /^the file is empty/],
  [{ anchors: { name: "few.csv", bytes: bytesOf("1,0,0,0") } }, /^few.csv: anchors are missing/],
  [{ template: { name: "odd.mesh", bytes: bytesOf("odd") } }, /^odd.mesh: this is not a template/],
])("bad input is an InputError that names the file at fault, and is not cached", async (change, message) => {
  const cache = memoryCache();
  const fitting = pool.fit({ ...request, ...change }, cache);
  await expect(fitting).rejects.toThrow(InputError);
  await expect(fitting).rejects.toThrow(message);
  expect(cache.put).not.toHaveBeenCalled();
});
