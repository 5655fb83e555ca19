import { describe, expect, it } from "vitest";
import { InputError } from "../../../core/base/errors.ts";
import { fitSurface, planFit } from "../../../core/fitting/fit.ts";
import { evaluatePatch } from "../../../core/geometry/splines/evaluate.ts";
import { facePatch } from "../../../core/geometry/splines/net.ts";
import { findTopology } from "../../../core/geometry/topology/find.ts";
import { certifyPatch } from "../../../core/geometry/volumes/certify.ts";
import { signedVolume } from "../../../core/geometry/volumes/volume.ts";
import { BAR, ball, shape, torus } from "./shapes.ts";

const fitted = ({ template, surface, anchors }, options = { degree: 2, elements: 3 }) =>
  fitSurface(structuredClone(planFit(template, options)), surface, anchors);
const volumeOf = ({ patches }) => patches.reduce((sum, patch) => sum + signedVolume(patch), 0);
const triples = (values) => Array.from({ length: values.length / 3 }, (_, at) => [...values.slice(3 * at, 3 * at + 3)]);

describe("fitSurface", { timeout: 60_000 }, () => {
  it("recovers a box from twenty triangles, in any units and place", () => {
    const { model, quality } = fitted(shape(BAR, 1, ([x, y, z]) => [3e3 * x + 1e5, 2e3 * y, 1e3 * z - 7e4]));
    expect(volumeOf(model) / 12e9).toBeCloseTo(1, 3);
    expect(quality.maxDistance).toBeLessThan(1e-3);
    expect(quality.minScaledJacobian).toBeGreaterThan(0.99);
  });

  it.each([2, 3, 4])("fills a sphere at degree %i, and reports the true distance", (degree) => {
    const { model, quality } = fitted(ball(), { degree, elements: 4 });
    expect(certifyPatch(model.patches[0])).toMatchObject({ certified: true, sign: 1 });
    expect(Math.abs(volumeOf(model) / ((4 * Math.PI) / 3) - 1)).toBeLessThan(0.01);
    const along = Array.from({ length: 41 }, (_, at) => at / 40);
    const side = triples(evaluatePatch(model.patches[0], [along, along, [1]]).points);
    const farthest = Math.max(...side.map((point) => Math.abs(Math.hypot(...point) - 1))) / Math.sqrt(12);
    expect(farthest).toBeLessThan(0.015);
    expect(Math.abs(quality.maxDistance - farthest)).toBeLessThan(0.002);
  });

  it("fills a torus with blocks that share control points exactly", () => {
    const { model, quality, partition } = fitted(torus());
    expect(Math.abs(volumeOf(model) / (2 * Math.PI ** 2 * 0.16) - 1)).toBeLessThan(0.02);
    expect(quality.rmsDistance).toBeLessThan(0.002);
    expect(model.declaredInterfaces).toHaveLength(8);
    const netOf = (face) => triples(facePatch(model.patches[Math.floor(face / 6)], face).points).sort();
    for (const [a, b] of model.declaredInterfaces) expect(netOf(a)).toEqual(netOf(b));
    expect(new Set(partition.regions)).toEqual(new Set(findTopology(model).topology.boundary));
  });

  it("gives the same volume whatever the order of the anchors", () => {
    const input = ball(6);
    expect(fitted({ ...input, anchors: new Map([...input.anchors].reverse()) })).toEqual(fitted(input));
  });

  const moved = (node, place) => ({ ...ball(6), anchors: ball(6).anchors.set(node, place) });
  const mirrored = new Map([...ball(6).anchors].map(([node, [x, y, z]]) => [node, [-x, y, z]]));
  const spike = shape(BAR, 8, ([x, y, z]) => [x, y, x === 0.5 && y === 0.5 && z === 1 ? 3 : z]);

  it.each([
    ["another genus", { ...torus(2), template: ball(1).template }, /genus 1 and the template genus 0/],
    ["a far-off anchor", moved(2, [0, 0, 3]), /node 3, at \(0, 0, 3\), is 58%/],
    ["anchors that coincide", moved(4, ball(6).anchors.get(1)), /nodes 2 and 5 fall on one point/],
    ["a missing anchor", { ...ball(6), anchors: new Map([...ball(6).anchors].slice(1)) }, /node 1 has no anchor/],
    ["mirrored anchors", { ...ball(6), anchors: mirrored }, /mirrored order/],
    ["a shape out of reach", spike, /block 1 of the template \(patch 0\) misses the surface by .* near \(/],
  ])("refuses %s", (_, input, message) => {
    const run = () => fitted(input, { degree: 1, elements: 1 });
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});

describe("planFit", () => {
  it("gives longer blocks more elements, and their neighbours the same across", () => {
    const { template } = shape(BAR, 1);
    const nodes = template.nodes.map((x, at) => (at % 3 === 0 && x === 2 ? 10 : x));
    const [short, long] = planFit({ ...template, nodes }).nets.map(({ axes }) => axes.map(({ knots }) => knots.length));
    expect(long[0]).toBeGreaterThan(short[0]);
    expect(long.slice(1)).toEqual(short.slice(1));
  });

  it.each([{ degree: 0 }, { degree: 7 }, { elements: 1.5 }, { elements: 33 }])("refuses %o", (options) => {
    expect(() => planFit(ball(1).template, options)).toThrow(/must be a whole number from 1 to/);
  });
});
