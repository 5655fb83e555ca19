import { expect, test, vi } from "vitest";
import { AnchorLender } from "../../../../core/formats/anchors/anchor-lender.ts";
import { readUncheckedAnchors, writeAnchors } from "../../../../core/formats/anchors/read-anchors.ts";
import { distance } from "../../../../core/geometry/primitives/vector.ts";
import { cactus } from "../../../../examples/surfaces/cactus.ts";
import { binaryStl, bytesOf, ell, halves, obj } from "../surfaces/samples.ts";

const donor = (surface, anchors, name = "first.anchors.csv") => ({
  surface: vi.fn(() => surface),
  anchors: () => ({ name, bytes: bytesOf(writeAnchors(anchors)) }),
});
const cactusDonor = ({ points, quads, anchors }, name?) => donor(obj(points, quads), anchors, name);

function expectAnchors(lent, expected, tolerance) {
  const anchors = readUncheckedAnchors(lent.bytes);
  expect([...anchors.keys()]).toEqual([...expected.keys()]);
  for (const [node, point] of anchors) expect(distance(point, expected.get(node))).toBeLessThan(tolerance);
}

test("a member gets the anchors of the first donor with its face list, and later donors are not read", () => {
  const donors = [
    donor(bytesOf("broken"), []),
    cactusDonor(cactus(0, 2)),
    cactusDonor(cactus(0, 3), "match"),
    cactusDonor(cactus(2, 3)),
  ];
  const member = cactus(1, 3);
  const lent = new AnchorLender(donors).lend(obj(member.points, member.quads));
  expect(lent?.name).toBe("match");
  expectAnchors(lent, member.anchors, 1e-12);
  expect(donors[3].surface).not.toHaveBeenCalled();
});

const { points, quads } = ell();
const shear = ([x, y, z]) => [3 * x + y + 5, y - z, 2 * z];

test("points inside faces, on edges and just off the surface follow the morph, from OBJ to STL", () => {
  const onSurface = [
    [0.25, 0.6, 0],
    [2, 0.5, 1],
    [1, 1.3, 0.9],
    [2, 0, 0],
  ];
  const given = new Map([...onSurface.slice(0, 2), [1.01, 1.3, 0.9], [2.01, -0.01, -0.01]].entries());
  const lender = new AnchorLender([donor(obj(points, halves(quads)), given)]);
  expectAnchors(
    lender.lend(binaryStl(points.map(shear), halves(quads))),
    new Map(onSurface.map(shear).entries()),
    1e-12,
  );
});

test("other face lists get nothing, even in STL files of as many triangles", () => {
  const lender = new AnchorLender([donor(binaryStl(points, halves(quads)), new Map([[0, [0, 0, 0]]]))]);
  expect(lender.lend(binaryStl(points, halves(quads.map(([a, b, c, d]) => [b, c, d, a]))))).toBeUndefined();
});

test("a far-off anchor is not carried", () => {
  const lender = new AnchorLender([donor(obj(points, quads), new Map([[4, [0, 0, 9]]]))]);
  expect(() => lender.lend(obj(points.map(shear), quads))).toThrow(
    /first.anchors.csv: the anchor of node 5, at \(0, 0, 9\)/,
  );
});
