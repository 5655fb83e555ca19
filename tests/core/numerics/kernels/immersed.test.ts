import { expect, it } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { addressOf } from "../../../../core/numerics/kernels/kernels.ts";
import { TABLES } from "../../../../core/spaces/immersed/integration/tables.ts";
import { soloTeam } from "../../../support/engine.ts";

const { kernels, scratch } = soloTeam();
const random = seededRandom(11);
const range = (count: number) => [...Array(count).keys()];
const noise = (count: number) => scratch.copyOf(range(count).map(() => random(0.05, 1)));
const zeros = (count: number) => scratch.take(count).fill(0);
const sum = (count: number, term) => range(count).reduce((total, at) => total + term(at), 0);
const digits = (at: number, base: number) => [Math.floor(at / base ** 2), Math.floor(at / base) % base, at % base];
const integers = (values: number[]) => scratch.placeIntegers(Int32Array.from(values));
const expectSame = (found, plain) =>
  expect(Math.max(...plain.map((value, at) => Math.abs(value - found[at])))).toBeLessThan(1e-10);

/** A full matrix as compressed rows: three addresses. */
const compressed = (rows: number, columns: number, values: Float64Array) => [
  integers(range(rows + 1).map((row) => row * columns)),
  integers(range(rows * columns).map((at) => at % columns)),
  addressOf(values),
];

it("polygonPoints integrates a high power over a slanted triangle", () => {
  const out = zeros(8 * 64);
  const corners = scratch.copyOf([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  const [size, rules] = [scratch.copyOf([1, 1, 1]), scratch.copyOf(TABLES.rules)];
  const count = kernels.polygonPoints(
    1,
    integers([0, 9]),
    addressOf(corners),
    addressOf(size),
    8,
    addressOf(rules),
    addressOf(out),
  );
  const integral = sum(count, (at) => out[8 * at + 3] * out[8 * at] ** 5 * out[8 * at + 1] ** 4 * out[8 * at + 2] ** 4);
  // By Dirichlet's formula, √3 5! 4! 4! / 15!.
  expect(integral / ((Math.sqrt(3) * 120 * 24 * 24) / 1_307_674_368_000)).toBeCloseTo(1, 9);
});

it.each([false, true])("pointMoments, of the volume: %s", (volume) => {
  const [points, factors, out] = [noise(8 * 45), noise(45), zeros(125)];
  kernels.pointMoments(45, addressOf(points), addressOf(factors), volume, addressOf(zeros(960)), addressOf(out));
  const plain = range(125).map((moment) =>
    sum(45, (at) => {
      const [[a, b, c], [x, y, z]] = [digits(moment, 5), range(3).map((axis) => 2 * points[8 * at + axis] - 1)];
      const along = volume
        ? (points[8 * at + 7] * (x ** (a + 1) + (-1) ** a)) / (2 * a + 2)
        : points[8 * at + 3] * factors[at] * x ** a;
      return along * y ** b * z ** c;
    }),
  );
  expectSame(out, plain);
});

it.each([
  [5, 9],
  [3, 5],
  [5, 3],
])("tensorProduct from %d to %d", (from, to) => {
  const [matrices, cube, out] = [range(3).map(() => noise(from * to)), noise(from ** 3), zeros(to ** 3)];
  kernels.tensorProduct(
    from,
    to,
    ...matrices.map((each) => addressOf(each)),
    addressOf(cube),
    addressOf(zeros(1458)),
    addressOf(out),
  );
  const factor = (source, target) =>
    matrices.reduce(
      (product, matrix, axis) => product * matrix[to * digits(source, from)[axis] + digits(target, to)[axis]],
      1,
    );
  expectSame(
    out,
    range(to ** 3).map((target) => sum(from ** 3, (source) => cube[source] * factor(source, target))),
  );
});

it("evaluatePowers", () => {
  const [points, powers, size, out] = [noise(8 * 7), noise(27), noise(3), zeros(28)];
  kernels.evaluatePowers(7, addressOf(points), addressOf(powers), addressOf(size), addressOf(out));
  const plain = range(28).map((at) =>
    sum(27, (slot) =>
      digits(slot, 3).reduce((product, degree, axis) => {
        const t = points[8 * (at >> 2) + axis];
        return product * (at % 4 === axis + 1 ? (degree * t ** (degree - 1)) / size[axis] : t ** degree);
      }, powers[slot]),
    ),
  );
  expectSame(out, plain);
});

it.each([1, 3])("symmetrize, addElement and projectRows, with blocks of %d", (block) => {
  const area = block * block;
  const [half, element] = [noise(729 * area), zeros(729 * area)];
  kernels.symmetrize(block, addressOf(half), addressOf(element));
  const entry = (row, column, a, b) =>
    half[
      area * digits(row, 3).reduce((at, digit, axis) => 9 * at + 3 * digit + digits(column, 3)[axis], 0) + block * a + b
    ];
  const placeOf = (at, size) => [
    Math.floor(at / area / size),
    Math.floor(at / area) % size,
    Math.floor(at / block) % block,
    at % block,
  ];
  expectSame(
    element,
    range(729 * area)
      .map((at) => placeOf(at, 27))
      .map(([row, column, a, b]) => entry(row, column, a, b) + entry(column, row, b, a)),
  );

  const weights = noise(27 * 4);
  const plain = range(16 * area).map((at) => {
    const [row, column] = placeOf(at, 4);
    return sum(
      729,
      (pair) =>
        weights[4 * Math.floor(pair / 27) + row] *
        element[area * pair + (at % area)] *
        weights[4 * (pair % 27) + column],
    );
  });
  const [added, projected, work] = [zeros(16 * area), zeros(16 * area), addressOf(zeros(2000))];
  const unused = () => integers(Array(27).fill(-1));
  const [basis, target] = [compressed(27, 4, weights), compressed(4, 4, added)].map(integers);
  const transpose = scratch.copyOf(range(108).map((at) => weights[4 * (at % 27) + Math.floor(at / 27)]));
  const matrices = [
    compressed(4, 27, transpose),
    compressed(27, 27, element),
    compressed(27, 4, weights),
    compressed(4, 4, projected),
  ];
  for (const [first, end] of [
    [0, 1],
    [1, 4],
  ]) {
    kernels.addElement(block, 27, integers(range(27)), addressOf(element), basis, target, first, end, unused(), work);
    kernels.projectRows(block, first, end, integers(matrices.flat()), unused(), unused(), work);
  }
  expectSame(added, plain);
  expectSame(projected, plain);
});
