import { expect, test } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { readAnchors, readUncheckedAnchors, writeAnchors } from "../../../../core/formats/anchors/read-anchors.ts";
import { vectorAt } from "../../../../core/geometry/primitives/vector.ts";
import { cubeTemplate } from "../../../../examples/surfaces/cactus.ts";
import { bytesOf } from "../surfaces/samples.ts";

test.each([
  ["plain CSV", "node,x,y,z\n1,0.5,-1250.25,3e-3\n2,1,2,3\n"],
  ["a BOM, CRLF and quotes", '\ufeff"Node","X","Y","Z"\r\n"1","0.5","-1250.25","3E-03"\r\n2,1,2,3'],
  ["semicolons and decimal commas", "sep=;\nnode;x;y;z\n1;0,5;-1.250,25;0,003\n2;1;2;3\n;;;\n"],
  ["quoted decimal commas", 'node,x,y,z\n1,"0,5","-1250,25","0,003"\n2,1,2,3'],
  ["grouped digits", 'node,x,y,z\n1,0.5,"−1,250.25",0.003\n2,1,2,3'],
  [
    "tabs, a title and blank rows",
    "Anchors; left hand, 2nd try\n\nnode\tx\ty\tz\n\n1\t0.5\t-1 250.25\t0.003\n\t\t\t\n2\t1\t2\t3",
  ],
  ["other columns, in another order", ",z (mm),note,Node ID,x (mm),y (mm)\n0,0.003,tip,1,0.5,-1250.25\n1,3,,2.0,1,2"],
  ["a row of units, and wide digits", "node,x,y,z\n-,mm,mm,mm\n1,０．５,-1250.25,0.003\n2,1,2,3"],
  ["no header", "1, 0.5, -1250.25, 0.003\n2, 1, 2, 3"],
  ["spaces and comments", "# node x y z\n1.0e+00  0.5 -1250.25 0.003\n# 3 0 0 0\n2 1 2 3"],
])("reads %s", (_, text) => {
  expect([...readUncheckedAnchors(bytesOf(text))]).toEqual([
    [0, [0.5, -1250.25, 0.003]],
    [1, [1, 2, 3]],
  ]);
});

test.each([
  ["1,0,0,0\n\n1,1,1,1", /line 4: node 1 is repeated from line 2/],
  ["0,0,0,0", /line 2: there is no node 0. Nodes count from 1/],
  ["1,0,0", /line 2: z is missing/],
  ["1,0,#REF!,0", /line 2: y "#REF!" is not a number/],
  ["1,0,5,0,5,0,5", /line 2: the row has more than 4 values/],
  ['1,"1,250",0,0', /line 2: the comma in "1,250" may mark decimals or thousands/],
  ['1,0.5,"0,5",0', /line 2: y "0,5" has another decimal mark/],
  ['1,"0,0,0', /quotation mark/],
])("refuses %j", (rows, message) => {
  const read = () => readUncheckedAnchors(bytesOf(`node,x,y,z\n${rows}`));
  expect(read).toThrow(InputError);
  expect(read).toThrow(message);
});

// Eight cubes, whose node 7 is the centre.
const template = cubeTemplate([...Array(8).keys()].map((cell) => [cell & 1, (cell >> 1) & 1, cell >> 2]));
const boundary = [...Array(27).keys()].filter((node) => node !== 6);
const anchorsOf = (nodes) => new Map(nodes.map((node) => [node, vectorAt(template.nodes, node % 27)]));
const read = (nodes) => readAnchors(bytesOf(writeAnchors(anchorsOf(nodes))), template);

test("the order of the rows does not matter", () => {
  expect([...read(boundary.toReversed())]).toEqual([...anchorsOf(boundary)]);
});

test("names missing, unknown and inner nodes", () => {
  expect(() => read([...boundary.slice(2), 6, 40])).toThrow(
    "anchors are missing for nodes 1, 2; no block of the template has node 41; anchors are given for the inner node 7.",
  );
});
