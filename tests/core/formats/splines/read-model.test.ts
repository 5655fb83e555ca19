import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { MAX_FILE_BYTES } from "../../../../core/base/limits.ts";
import { readModel } from "../../../../core/formats/splines/read-model.ts";
import type { Patch } from "../../../../core/geometry/splines/model.ts";
import { anyPatches, expectRefusal, FORMATS, g2Text, read, scatteredPatch } from "./samples.ts";

const patches = [scatteredPatch(1, true), scatteredPatch(2, false)];

function readOrRefuse(text: string) {
  try {
    return read(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

describe.each(FORMATS)("%s", (format, write) => {
  const text = write({ patches });
  const spoiled = (spoil: (patch: Patch) => unknown) => {
    const patch = structuredClone(patches[0]);
    spoil(patch);
    return write({ patches: [patch, patches[1]] });
  };

  test("gives back any patches exactly", () => {
    fc.assert(
      fc.property(anyPatches, (given) => {
        expect(read(write({ patches: given })).patches).toEqual(given);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test.each([
    ["a byte order mark and CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
    ["capitals", Buffer.from(text.toUpperCase())],
    ["tabs and blank rows", Buffer.from(`\n${text.replace(/(\d) /g, "$1\t").replaceAll("\n", " \n\n")}`)],
    ["decimal commas", Buffer.from(text.replace(/\.(?=\d\d)|(?<=\s0)\./g, ","))],
    ["no last line end", Buffer.from(text.trimEnd())],
  ])("reads a file with %s", (_, bytes) => {
    expect(readModel(bytes).patches).toEqual(patches);
  });

  test("refuses a file cut anywhere, unless what is left is a whole file", () => {
    const firstObject = g2Text({ patches: [patches[0]] }).length;
    for (let length = 0; length < text.length; length += length > text.length - 100 ? 1 : 7) {
      // Nothing marks the end of a number, nor of the objects in a g2 file.
      const kept = text.slice(0, length).replace(/(?<=\s)[-\d.]+$/, "");
      const model = readOrRefuse(kept);
      if (model) expect(model.patches).toEqual(format === "g2" && kept.length <= firstObject ? [patches[0]] : patches);
    }
  });

  test("reads or refuses a damaged file, and never crashes", () => {
    const words = text.split(/(?<=[\s<>"])/);
    const damage = fc.constantFrom("", "0 ", "-1 ", "1e999 ", "9999999 ", "2.5\n", "<", '"', "#", "__proto__ ", "1/0 ");
    const place = fc.oneof(fc.nat(80), fc.nat(words.length - 1));
    fc.assert(
      fc.property(place, damage, fc.boolean(), (at, word, cut) => {
        const model = readOrRefuse(words.toSpliced(at, cut ? words.length : 1, word).join(""));
        for (const patch of model?.patches ?? []) expect(patch.points.every(Number.isFinite)).toBe(true);
      }),
      { seed: 2, numRuns: 600 },
    );
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY])("refuses the coordinate %d", (value) => {
    expectRefusal(
      spoiled(({ points }) => points.fill(value, 4, 5)),
      /line \d+, patch 0: .*not a finite number/,
    );
  });

  test.each([0, -1])("refuses the weight %d", (value) => {
    expectRefusal(
      spoiled(({ weights }) => weights?.fill(value, 2, 3)),
      /patch 0: control point 2 .*must be positive/,
    );
  });

  test("refuses decreasing knots", () => {
    expectRefusal(
      spoiled(({ axes }) => axes[1].knots.fill(0.5, 0, 1)),
      /patch 0, direction v: the knots decrease/,
    );
  });

  test.each([-3, 3])("refuses %d coordinates too many", (extra) => {
    const { axes, points } = patches[1];
    const changed = Float64Array.from({ length: points.length + extra }, (_, index) => points[index] ?? 0.5);
    expectRefusal(write({ patches: [{ axes, points: changed }] }), /control points|count|class/);
  });
});

test.each([
  ["", /empty/],
  ["solid part\nfacet normal 0 0 1\n", /surface, not a spline volume/],
  ["# a mesh\nv 0 0 0\n", /surface, not a spline volume/],
  ["MeshVersionFormatted 2\n", /Medit mesh, not a spline volume/],
  ["MFEM mesh v1.0\n", /not a spline volume/],
  ["<svg/>", /no spline volume/],
  ["hello", /unknown.*"hello"/],
])("says what %j is", (text, cause) => expectRefusal(text, cause));

test("says what a binary file is", () => {
  expectRefusal(new Uint8Array(134).fill(1, 80, 81), /surface, not a spline volume/);
  expectRefusal(Uint8Array.of(0x1f, 0x8b, 8, 0), /compressed/);
  expectRefusal(new Uint8Array(100), /binary/);
  expectRefusal(new Uint8Array(MAX_FILE_BYTES + 1), /limit of 256 MB/);
});
