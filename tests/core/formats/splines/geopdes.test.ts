import { expect, test } from "vitest";
import { expectRefusal, geopdesText, read, scatteredPatch } from "./samples.ts";

const patches = [4, 5, 6].map((seed) => scatteredPatch(seed, true));

// With three patches, the old header starts with "3 3" as the new one does.
test.each(["0.7", "2.1"])("reads interfaces and boundaries of v%s", (version) => {
  const declaredInterfaces: [number, number][] = [
    [1, 6],
    [9, 16],
  ];
  const labels = [
    { name: "BOUNDARY 1", faces: [0, 2] },
    { name: "hot end", faces: [17] },
  ];
  expect(read(geopdesText({ patches, declaredInterfaces, labels }, version))).toEqual({
    patches,
    declaredInterfaces,
    labels: [{ name: "1", faces: [0, 2] }, { name: "2", faces: [17] }, labels[1]],
  });
});

test("reads v0.6, and numbers the sides of its one patch", () => {
  const model = read(geopdesText({ patches }, "0.6"));
  expect(model.patches).toEqual([patches[0]]);
  expect(model.labels).toEqual([0, 1, 2, 3, 4, 5].map((face) => ({ name: `${face + 1}`, faces: [face] })));
});

test("refuses a header that does not fit", () => {
  const withHeader = (header: string) => geopdesText({ patches }).replace("3 3 3 0 1", header);
  expectRefusal(withHeader("1 3 3 0 1"), /a curve.*not a volume/);
  expectRefusal(withHeader("3 3 4000000000 0 1"), /announces 4000000000 patches, but there are 3/);
  expectRefusal(withHeader("3 3 3 4000000000 1"), /interface 1/);
});
