import fc from "fast-check";
import { expect, test } from "vitest";
import { foldName, nameCases } from "../../../../core/study/cases/names.ts";

test("a number never takes the name of another file", () => {
  const cases = nameCases(["a.xml", "b/a.g2", "a-2.xml", "A.txt", "v1.2.xml", "plain"]);
  expect(cases.map(({ name }) => name)).toEqual(["a", "a-3", "a-2", "A-4", "v1.2", "plain"]);
});

test("the name stays as it is, and only the files get a safe one", () => {
  const cases = nameCases(["a:b.xml", "a?b.xml", "...xml", "CON.xml", "kept.xml"], ["kept"]);
  expect(cases.map(({ name }) => name)).toEqual(["a:b", "a?b", "..", "CON", "kept"]);
  expect(cases.map(({ stem }) => stem)).toEqual(["a_b", "a_b-2", "_.", "CON_", "kept-2"]);
});

test("stems are distinct, short and safe, whatever the files are called", () => {
  const piece = fc.constantFrom("a", "A", "-2", ".", "é", "e\u0301", "\\", "*", "\n", "/", "😀".repeat(70));
  const files = fc.array(fc.string({ unit: piece, maxLength: 4 }), { maxLength: 30, size: "max" });
  const property = fc.property(files, (names) => {
    const cases = nameCases(names);
    for (const key of ["name", "stem"])
      expect(new Set(cases.map((each) => foldName(each[key]))).size).toBe(names.length);
    for (const { stem } of cases) {
      expect(stem).toMatch(/^(?!\.)[^\\/*\n]+$/);
      expect(Buffer.byteLength(`${stem}.solution.xml`)).toBeLessThan(256);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
