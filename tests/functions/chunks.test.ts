import fc from "fast-check";
import { expect, test } from "vitest";
import { casesOf } from "../../core/study/cases/expand.ts";
import { checkStudy } from "../../core/study/reading/check-study.ts";
import { chunksOf } from "../../functions/run/chunks.ts";
import { rodStudy } from "../support/studies.ts";

const upTo = (length: number) => Array.from({ length }, (_, n) => n + 1);

/** The sizes of the chunks of a sweep over conductivities and sources. The cases of one conductivity share a matrix. */
function sizes({ files = 1, matrices = 1, loads = 1, seconds = 0.1, unfitted = false }) {
  const parameters = { k: upTo(matrices), q: upTo(loads) };
  const study = checkStudy(rodStudy({ parameters, physics: { conductivity: "k", source: "q" } }));
  const names = upTo(files).map((n) => `${n}.xml`);
  const entries = casesOf(study, names).map((spec, index) => ({ index, spec, seconds, inputs: [] }));
  const chunks = chunksOf(study, entries, new Set(unfitted ? names : []));
  expect(chunks.flat()).toEqual(entries);
  return chunks.map((chunk) => chunk.length);
}

test("cases that share a matrix stay together, unless they would take too long", () => {
  expect(sizes({ matrices: 40, loads: 7 })).toEqual(Array(8).fill(35));
  expect(sizes({ matrices: 2, loads: 4, seconds: 20 })).toEqual([4, 4]);
  expect(sizes({ matrices: 2, loads: 4, seconds: 40 })).toEqual([2, 2, 2, 2]);
});

test("a fit fills a chunk only where it is still to do, and is shared by its surface's cases", () => {
  expect(sizes({ files: 200 })).toEqual(Array(8).fill(25));
  expect(sizes({ files: 200, unfitted: true })).toEqual(Array(200).fill(1));
  expect(sizes({ files: 2, matrices: 6, unfitted: true })).toEqual([6, 6]);
});

test("every case travels once and in order, in chunks of bounded size and time", () => {
  const few = fc.integer({ min: 1, max: 14 });
  const sweeps = fc.record({ files: few, matrices: few, loads: few, seconds: fc.nat(100), unfitted: fc.boolean() });
  const isBounded = (sweep) => sizes(sweep).every((size) => size === 1 || (size <= 50 && size * sweep.seconds <= 90));
  fc.assert(fc.property(sweeps, isBounded), { seed: 1, numRuns: 25 });
});
