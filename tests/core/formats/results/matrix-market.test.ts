import { expect, test } from "vitest";
import { writeMatrixMarket, writeMatrixMarketVector } from "../../../../core/formats/results/matrix-market.ts";

test("writes a lower triangle, counted from 1", () => {
  const matrix = { size: 2, rows: Int32Array.of(0, 1), columns: Int32Array.of(0, 0), values: Float64Array.of(2, -0.5) };
  expect([...writeMatrixMarket(matrix)].join("")).toBe(
    "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2\n2 1 -0.5\n",
  );
});

test("writes every entry of a long vector exactly", () => {
  const values = Array.from({ length: 40_000 }, (_, index) => index / 7);
  const [banner, size, ...rows] = [...writeMatrixMarketVector(values)].join("").trimEnd().split("\n");
  expect([banner, size]).toEqual(["%%MatrixMarket matrix array real general", "40000 1"]);
  expect(rows.map(Number)).toEqual(values);
});
