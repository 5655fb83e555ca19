import { describe, expect, test } from "vitest";
import { writeFieldAlone, writeGismo, writeSolution } from "../../../../core/formats/splines/gismo-writer.ts";
import { readSolution } from "../../../../core/formats/splines/solution.ts";
import { withThickness } from "../../../../core/geometry/splines/planar.ts";
import { findTopology } from "../../../../core/geometry/topology/find.ts";
import { inspectModel } from "../../../../core/geometry/topology/inspection.ts";
import { sharedPoints } from "../../../../core/geometry/topology/shared-points.ts";
import { measurePatch } from "../../../../core/geometry/volumes/check.ts";
import { expectRefusal, read } from "./samples.ts";

/** Two bilinear patches, 2 and 3 wide, that meet at x = 2. `place` gives each corner its coordinates. */
const netsOf = (place) =>
  [
    [0, 2],
    [2, 5],
  ].map(([a, b]) =>
    [
      [a, 0],
      [b, 0],
      [a, 1],
      [b, 1],
    ].map(([x, y]) => place(x, y)),
  );
const rows = (net, ...more) => net.map((point) => [...point, ...more].join(" ")).join("\n");
const base64 = (net) => Buffer.from(Float64Array.from(net.flat()).buffer).toString("base64");
const KNOTS = '<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>';

const gismo = (encode) => (nets, crack) =>
  `<xml>${nets.map((net, id) => `<Geometry type="TensorBSpline2" id="${id + 7}"><Basis>${KNOTS}${KNOTS}</Basis><coefs geoDim="${net[0].length}" ${encode(net)}</coefs></Geometry>`).join("")}
   <MultiPatch parDim="2"><patches type="id_range">7 8</patches><boundary name="1">7 1</boundary>
   ${crack ? "<boundary>7 2 8 1</boundary>" : "<interfaces>0 2 1 1 0 1 1 1</interfaces>"}</MultiPatch></xml>`;

const geopdes = (old) => (nets, crack) =>
  [
    `2 ${old ? "" : nets[0][0].length} 2 ${crack ? 0 : 1}`,
    ...nets.map(
      (net) =>
        `PATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n${rows(net[0].map((_, c) => net.map((point) => 2 * point[c])))}\n2 2 2 2`,
    ),
    crack ? "" : "INTERFACE\n1 2\n2 1\n1",
    "BOUNDARY\n1\n1 1",
    crack ? "BOUNDARY\n2\n1 2\n2 1" : "",
  ].join("\n");

const AXES = "knotvectors\n2\n1 2 0 0 1 1\n1 2 0 0 1 1";
const mfemHead = (crack) =>
  `MFEM NURBS mesh v1.0\ndimension\n2\nelements\n2\n1 3 0 1 3 2\n${crack ? "1 3 6 4 5 7\nboundary\n3\n2 1 1 3\n2 1 6 7" : "1 3 1 4 5 3\nboundary\n1"}\n1 1 2 0\nedges\n0\nvertices\n${crack ? 8 : 6}`;
const mfemPatches = (nets, crack) =>
  `${mfemHead(crack)}\npatches\n${nets.map((net) => `${AXES}\ndimension\n${net[0].length}\ncontrolpoints\n${rows(net, 1)}`).join("\n")}`;
const mfemShared = ([a, b], crack) =>
  `${mfemHead(crack)}\nknotvectors\n4\n${"1 2 0 0 1 1\n".repeat(4)}unitweights\nFiniteElementSpace\nFiniteElementCollection: NURBS1\nVDim: ${a[0].length}\nOrdering: 1\n${rows([...a, b[1], b[3], ...(crack ? [b[0], b[2]] : [])])}`;

const g2 = (nets) =>
  nets.map((net) => `200 1 0 0\n${net[0].length} 1\n${"2 2\n0 0 1 1\n".repeat(2)}${rows(net, 1)}`).join("\n");

const WITH_LISTS = [
  ["G+Smo", gismo((net) => `>${rows(net)}`)],
  ["G+Smo in base64", gismo((net) => `format="B64Float64">${base64(net)}`)],
  ["GeoPDEs", geopdes(false)],
  ["MFEM with a net a patch", mfemPatches],
  ["MFEM with shared points", mfemShared],
];
const PLATE = netsOf((x, y) => [x, y]);

describe.each([...WITH_LISTS, ["g2", g2]])("%s", (_, write) => {
  test.each([[[]], [[0]], [[4]]])("reads a plate whose z is %j", (z) => {
    const model = read(write(netsOf((x, y) => [x, y, ...z])));
    expect(model.planar).toBe(true);
    expect([...model.patches[1].points]).toEqual(
      [0, 1].flatMap((level) => PLATE[1].flatMap((point) => [...point, level])),
    );
    expect(findTopology(model)).toEqual({
      warnings: [],
      topology: {
        interfaces: [{ faces: [1, 6], swapped: false, reversed: [false, false] }],
        collapsed: [],
        boundary: [0, 2, 3, 7, 8, 9],
        lids: [4, 5, 10, 11],
      },
    });
  });

  test("refuses a shell, and a plate in another plane, by name", () => {
    expectRefusal(write(netsOf((x, y) => [x, y, x === 2 ? 0.01 : 0])), /curved shell/);
    expectRefusal(write(netsOf((x, y) => [x, y, x + y])), /flat surface.*Turn it into z = 0/);
  });
});

test.each([...WITH_LISTS, ["GeoPDEs v0.7", geopdes(true)]])(
  "%s gives labels, and keeps a declared crack open",
  (_, write) => {
    expect(read(write(PLATE)).labels[0]).toEqual({ name: "1", faces: [0] });
    const cracked = read(write(PLATE, true));
    for (const model of [cracked, read(writeGismo(cracked))])
      expect(findTopology(model).topology.interfaces).toEqual([]);
  },
);

const plate = read(mfemPatches(PLATE));

test.each([1e-9, 1, 1e9])("patches meet and have an area in units of %d", (unit) => {
  const { errors, warnings, volume, topology } = inspectModel(() => read(g2(netsOf((x, y) => [unit * x, unit * y]))));
  expect([errors, warnings, topology.interfaces.length]).toEqual([[], [], 1]);
  expect(volume / unit ** 2).toBeCloseTo(5, 5);
});

test("a thickness scales the volume, and a planar model is not of a volume's family", () => {
  expect(measurePatch(withThickness(plate, 0.1).patches[1]).volume).toBeCloseTo(0.3, 12);
  const [flat, solid] = [plate, { patches: plate.patches }].map((model) => inspectModel(() => model).topology.family);
  expect(flat).not.toBe(solid);
});

test("both layers of control points move together", () => {
  const { owners } = sharedPoints(plate, findTopology(plate).topology);
  expect([...owners]).toEqual([0, 1, 2, 3, 0, 1, 2, 3, 1, 9, 3, 11, 1, 9, 3, 11]);
});

const field = plate.patches.map(({ axes }, patch) => ({
  axes,
  coefficients: Float64Array.of(1, 2, 3, patch, 1, 2, 3, patch),
}));

test("a solution is written in the plane, and reads back", () => {
  const text = writeSolution(withThickness(plate, 3), { temperature: field });
  expect(text).not.toMatch(/Spline3|geoDim="3"/);
  expect(readSolution(new TextEncoder().encode(text))).toEqual({ model: plate, field });
});

test("a field alone has patches of one dimension only, numbered from 0", () => {
  const text = [...writeFieldAlone(plate, "temperature", field)].join("");
  expect(text.match(/geoDim="\d"|id_range">[\d ]+/g)).toEqual(['geoDim="1"', 'geoDim="1"', 'id_range">0 1']);
});
