import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { addressOf } from "../../../../core/numerics/kernels/kernels.ts";
import { soloTeam } from "../../../support/engine.ts";

const { kernels, scratch } = soloTeam();
const random = seededRandom(7);
const randomArray = (count) => scratch.copyOf(Array.from({ length: count }, () => random(-1, 1)));
const between = (min, max) => fc.integer({ min, max });
const check = (...parts) => {
  const run = parts.pop();
  fc.assert(
    fc.property(...parts, (...values) => scratch.frame(() => run(...values))),
    { seed: 1, numRuns: 150 },
  );
};
const expectClose = (actual, expected, tolerance = 1e-12) => {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(0, ...expected.map((value, at) => Math.abs(actual[at] - value)))).toBeLessThan(tolerance);
};

describe("each kernel against a plain version", () => {
  it("multiplies any shape, and writes nothing beside its result", () => {
    const depths = fc.oneof(between(1, 9), between(200, 300));
    check(between(1, 14), between(1, 45), depths, fc.boolean(), fc.boolean(), (rows, columns, depth, byRows, add) => {
      const [a, b, c] = [
        randomArray(rows * depth),
        randomArray(depth * (columns + 1)),
        randomArray(rows * (columns + 3)),
      ];
      const [rowStride, columnStride] = byRows ? [depth, 1] : [1, rows];
      const expected = [...c];
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < columns; j++) {
          let sum = add ? c[i * (columns + 3) + j] : 0;
          for (let k = 0; k < depth; k++) sum += a[i * rowStride + k * columnStride] * b[k * (columns + 1) + j];
          expected[i * (columns + 3) + j] = sum;
        }
      }
      const [left, right, result] = [a, b, c].map((array) => addressOf(array));
      kernels.multiply(
        rows,
        columns,
        depth,
        left,
        rowStride,
        columnStride,
        right,
        columns + 1,
        result,
        columns + 3,
        add,
      );
      expectClose(c, expected);
    });
  });

  it("couples two planes, or a plane with itself, at any degree", () => {
    check(between(2, 9), between(1, 6), between(1, 4), between(0, 1), (band, pairs, lines, far) => {
      const length = 2 * pairs;
      const plane = length * lines;
      const [x, y] = [randomArray(2 * plane + 16), randomArray(2 * plane)];
      const room = scratch.take(lines);
      const neighbours = new Int32Array(room.buffer, room.byteOffset, 2 * lines);
      const entries = scratch.take(3 * lines * length * band).fill(0);
      const expected = [...y];
      for (let line = 0, start = 0; line < lines; line++) {
        neighbours.set([Math.max(0, line - 1), Math.min(lines, line + 2)], 2 * line);
        for (let other = neighbours[2 * line]; other < neighbours[2 * line + 1]; other++, start += length * band) {
          for (let i = 0; i < length; i++) {
            for (let j = i; j < Math.min(length, i + band); j++) {
              const [row, column, value] = [line * length + i, far * plane + other * length + j, random(-1, 1)];
              entries[start + (i & ~1) * band + 2 * (j - i) + (i & 1)] = value;
              expected[row] += value * x[column];
              expected[column] += value * x[row];
            }
          }
        }
      }
      const places = [addressOf(x), addressOf(y), addressOf(x, far * plane), addressOf(y, far * plane)];
      kernels.couplePlanes(band, length, lines, addressOf(room), addressOf(entries), ...places);
      expectClose(y, expected);
    });
  });

  it("gives the metric, whose product with the Gram matrix of the tangents is |J| times the identity", () => {
    check(between(1, 7), (count) => {
      const [tangents, volumes, tensor] = [randomArray(9 * count), randomArray(count), randomArray(6 * count)];
      kernels.metric(count, addressOf(tangents), addressOf(volumes), addressOf(tensor), 3);
      for (let at = 0; at < count; at++) {
        const t = (a, x) => tangents[(3 * a + (x % 3)) * count + at];
        const sum = (term) => term(0) + term(1) + term(2);
        const volume = Math.abs(sum((x) => t(0, x) * (t(1, x + 1) * t(2, x + 2) - t(1, x + 2) * t(2, x + 1))));
        const entry = (a, b) => tensor[(a === b ? a : 2 + a + b) * count + at];
        const cells = [0, 1, 2].flatMap((a) => [0, 1, 2].map((b) => [a, b]));
        const product = cells.map(([a, b]) => sum((k) => entry(a, k) * sum((x) => t(k, x) * t(b, x))));
        expect(volumes[at]).toBeCloseTo(volume, 14);
        expectClose(
          product,
          cells.map(([a, b]) => (a === b ? 3 * volume : 0)),
          1e-13 / volume,
        );
      }
    });
  });

  it("gives the strain, which is the slope of its functional by each tangent", () => {
    check(between(1, 5), (count) => {
      const [tangents, first, second, scalars, out] = [9, 3, 3, 3, 9].map((arrays) => randomArray(arrays * count));
      for (const diagonal of [0, 4, 8]) for (let at = 0; at < count; at++) tangents[diagonal * count + at] += 3;
      const given = [...scalars];
      const [volumes, tensor] = [scratch.take(count), scratch.take(6 * count)];
      const functional = (at) => {
        kernels.metric(count, addressOf(tangents), addressOf(volumes), addressOf(tensor), 1);
        let product = 0;
        for (let a = 0; a < 3; a++) {
          for (let b = 0; b < 3; b++)
            product += first[a * count + at] * tensor[(a === b ? a : 2 + a + b) * count + at] * second[b * count + at];
        }
        return given[at] * (given[2 * count + at] * volumes[at] - given[count + at] * product);
      };
      const differences = [...tangents].map((value, index) => {
        const [ahead, behind] = [1e-5, -1e-5].map((step) => {
          tangents[index] = value + step;
          return functional(index % count);
        });
        tangents[index] = value;
        return (ahead - behind) / 2e-5;
      });
      kernels.strain(count, ...[tangents, first, second, scalars, out].map((array) => addressOf(array)));
      expectClose(out, differences, 1e-7);
    });
  });

  it("mirrors rows", () => {
    const [even, odd, out] = [scratch.copyOf([1, 2, 3, 4]), scratch.copyOf([0, 0, 10, 20]), scratch.take(6)];
    kernels.mirror(
      2,
      2,
      addressOf(even),
      addressOf(odd),
      scratch.placeIntegers(Int32Array.of(1, 1, 2, 0)),
      addressOf(out),
    );
    expect([...out]).toEqual([-7, -16, 1, 2, 13, 24]);
  });

  it("works on vectors of any length", () => {
    check(between(0, 23), (count) => {
      const [a, b, out] = [randomArray(count), randomArray(count), randomArray(count + 1)];
      const beyond = out[count];
      const dot = a.reduce((sum, value, at) => sum + value * b[at], 0);
      expect(kernels.dot(count, addressOf(a), addressOf(b))).toBeCloseTo(dot, 13);
      kernels.combine(count, addressOf(out), addressOf(a), 0.3, addressOf(b));
      expectClose(out, [...a.map((value, at) => value + 0.3 * b[at]), beyond]);
      kernels.scale(count, addressOf(out), addressOf(a), addressOf(b));
      expectClose(out, [...a.map((value, at) => value * b[at]), beyond]);
      kernels.clear(count, addressOf(out));
      expectClose(out, [...a.map(() => 0), beyond]);
    });
  });
});
