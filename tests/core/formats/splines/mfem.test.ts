import { expect, test } from "vitest";
import { uniformKnots } from "../../../../core/geometry/splines/knots.ts";
import { expectRefusal, mfemAxis, mfemHead, mfemText, read, scatteredPatch } from "./samples.ts";

/** Vertex `x + 3 y + 6 z` lies at (x, y, z). The second cube is turned against the first. */
const CUBES = [
  [0, 1, 4, 3, 6, 7, 10, 9],
  [11, 5, 4, 10, 8, 2, 1, 7],
];
const EDGES = "01 12 32 03 45 56 76 47 04 15 26 37";
const FACES = "3210 0154 1265 2376 3047 4567";

const position = (vertex: number) => [vertex % 3, Math.floor(vertex / 3) % 2, Math.floor(vertex / 6)];

/** Points at `steps` thirds of the way from `origin` to each of `ends`, fastest towards the first. */
const lattice = (steps: number[], origin: number, ...ends: number[]) =>
  ends.reduce(
    (points, end) =>
      steps.flatMap((step) =>
        points.map((point) => point.map((x, c) => x + step * (position(end)[c] - position(origin)[c]))),
      ),
    [position(origin).map((x) => 3 * x)],
  );

function distinctParts(table: string) {
  const parts = CUBES.flatMap((cube) => table.split(" ").map((part) => [...part].map((corner) => cube[+corner])));
  return parts.filter((part, index) => parts.findIndex((other) => other.every((v) => part.includes(v))) === index);
}

const weightAt = ([x, y, z]: number[]) => 1 + x + 7 * y + 28 * z;

/** Two cubic patches in the form with one list of points: vertices, then edges, faces and insides. */
function globalForm({ byPoint = true, listEdges = true } = {}) {
  const edges = distinctParts(EDGES).map((ends) => ends.sort((a, b) => a - b));
  const points = [
    ...Array.from({ length: 12 }, (_, vertex) => lattice([], vertex)),
    ...edges.map(([from, to]) => lattice([1, 2], from, to)),
    ...distinctParts(FACES).map((ring) => lattice([1, 2], ring[0], ring[1], ring[3])),
    ...CUBES.map((cube) => lattice([1, 2], cube[0], cube[1], cube[3], cube[4])),
  ].flat();
  const rows = byPoint ? points : [0, 1, 2].map((c) => points.map((point) => point[c]));
  return [
    mfemHead(CUBES, ["7 3 0 3 9 6", "2 3 2 5 11 8"], listEdges ? edges.map((ends) => `0 ${ends.join(" ")}`) : []),
    `knotvectors 4\n${`${mfemAxis(uniformKnots(3, 1))}\n`.repeat(4)}`,
    `weights\n${points.map(weightAt).join("\n")}`,
    `FiniteElementSpace\nFiniteElementCollection: NURBS3\nVDim: 3\nOrdering: ${Number(byPoint)}`,
    ...rows.map((row) => row.join(" ")),
  ].join("\n");
}

test.each([
  ["by point", globalForm()],
  ["by coordinate", globalForm({ byPoint: false })],
  ["with no list of edges", globalForm({ listEdges: false })],
  ["in v1.1", globalForm().replace("v1.0", "v1.1").replace("weights", "spacing\n1\n0 0 1 0 1\nweights")],
  [
    "with a framed space",
    globalForm().replace(
      /FiniteElementSpace(.*Ordering: 1)/s,
      "MFEM FiniteElementSpace v1.0$1\nEnd: MFEM FiniteElementSpace v1.0",
    ),
  ],
])("reads shared control points %s", (_, text) => {
  const { patches, declaredInterfaces, labels } = read(text);
  CUBES.forEach((cube, index) => {
    const expected = lattice([0, 1, 2, 3], cube[0], cube[1], cube[3], cube[4]);
    expect([...patches[index].points]).toEqual(expected.flat());
    expect(patches[index].weights).toEqual(Float64Array.from(expected, weightAt));
  });
  expect(declaredInterfaces).toEqual([[1, 9]]);
  expect(labels).toEqual([
    { name: "2", faces: [8] },
    { name: "7", faces: [0] },
  ]);
});

test("mirrors knots where a patch runs against their edge", () => {
  const uneven = "2 4 0 0 0 0.25 1 1 1";
  const { patches } = read(globalForm().replaceAll(mfemAxis(uniformKnots(3, 1)), uneven));
  expect(patches.map(({ axes }) => axes.map(({ knots }) => knots[3]))).toEqual([
    [0.25, 0.25, 0.25],
    [0.75, 0.75, 0.75],
  ]);
});

test("reads Cartesian control points", () => {
  const model = { patches: [scatteredPatch(7, true)] };
  expect(read(mfemText(model, false))).toEqual(model);
});

test.each([
  ["dimension\n3", "dimension\n1", /a curve.*not a volume/],
  ["NURBS mesh", "NURBS NC-patch mesh", /do not conform/],
  ["elements\n2", "elements\n4000000000", /limit/],
  ["vertices\n12", "vertices\n4000000000", /truncated, or a count/],
  ["7 3 0 3 9 6", "7 3 0 3 9 7", /no element has a face/],
  ["weights", "periodic", /periodic/],
])("refuses %j changed to %j", (from, to, cause) => expectRefusal(globalForm().replace(from, to), cause));
