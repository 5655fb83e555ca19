import { expect, test } from "vitest";
import { expectRefusal, read } from "./samples.ts";

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [corner & 1, (corner >> 1) & 1, (corner >> 2) / 4]);
const AXIS = '<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>';

const cube = (id: number, coefs = `<coefs geoDim="3">${CORNERS.join(" ")}</coefs>`) =>
  `<Geometry type="TensorBSpline3" id="${id}"><Basis type="TensorBSplineBasis3">${AXIS.repeat(3)}</Basis>${coefs}</Geometry>`;
const pair = (topology: string, ids = '<patches type="id_range">5 6</patches>') =>
  `<xml>${cube(5)}${cube(6)}<MultiPatch parDim="3">${ids}${topology}</MultiPatch></xml>`;
const base64 = (values: Float64Array | Float32Array) => Buffer.from(values.buffer).toString("base64");

test.each([
  `<coefs geoDim="3">${CORNERS.join(" ").replaceAll("0.25", "1/4")}</coefs>`,
  `<coefs geoDim="3">${CORNERS.join(" <!-- <1> --> ")}</coefs>`,
  `<coefs geoDim="3"><![CDATA[${CORNERS.join(" ")}]]></coefs>`,
  `<coefs geoDim="3" format="B64Float64">${base64(Float64Array.from(CORNERS))}</coefs>`,
  `<coefs geoDim="3" format="B64Float32">${base64(Float32Array.from(CORNERS))}</coefs>`,
])("reads the numbers in %s", (coefs) => {
  const { patches } = read(`<!-- first -->\n<?xml version="1.0"?><xml>${cube(0, coefs)}</xml>`);
  expect([...patches[0].points]).toEqual(CORNERS);
});

test("takes every volume where there is no MultiPatch, even with one id", () => {
  expect(read(`<xml>${cube(0).repeat(3)}</xml>`).patches).toHaveLength(3);
});

test("takes only the volumes that a MultiPatch lists", () => {
  const model = read(pair('<boundary name="top">6 6</boundary>', '<patches type="id_index">6</patches>'));
  expect(model.patches).toHaveLength(1);
  expect(model.labels).toEqual([{ name: "top", faces: [5] }]);
});

test.each(["5 2 6 1 0 1 2 1 1 1", "5 2 6 1 1 1", "5 2 6 1\n0 1 2\n1 1 1"])("reads the interface %j", (row) => {
  expect(read(pair(`<interfaces>${row}</interfaces>`)).declaredInterfaces).toEqual([[1, 6]]);
});

test.each([
  ["a curve", `<xml>${cube(0).replace("Spline3", "Spline1")}</xml>`, /a curve.*not a volume/],
  ["a hierarchical spline", `<xml>${cube(0).replace("TensorBSpline3", "THBSpline3")}</xml>`, /tensor-product/],
  ["a side that does not exist", pair("<interfaces>5 7 6 1</interfaces>"), /sides go from 1 to 6/],
  ["a patch that does not exist", pair("<interfaces>5 2 9 1</interfaces>"), /patch id 9/],
  ["a huge range of ids", pair("", '<patches type="id_range">0 4000000000</patches>'), /limit/],
  ["damaged base64", `<xml>${cube(0, '<coefs format="B64Float64">AAAA</coefs>')}</xml>`, /base64/],
  ["entities", '<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><xml>&b;</xml>', /entities are not read/],
  ["an outside entity", '<!DOCTYPE x [<!ENTITY a SYSTEM "other.xml">]><xml>&a;</xml>', /entities are not read/],
  ["deep nesting", "<a>".repeat(100_000), /nested deeper/],
  ["too many elements", `<xml>${"<a/>".repeat(500_001)}</xml>`, /limit of 500000 elements/],
  ["too much markup", `<a ${"b ".repeat(4000)}/>`.repeat(2600), /tags together/],
  ["a long tag", `<xml a="${"x".repeat(20_000)}"/>`, /tag is longer/],
])("refuses %s", (_, text, cause) => expectRefusal(text, cause));
