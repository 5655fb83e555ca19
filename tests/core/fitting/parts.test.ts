import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../../core/base/random.ts";
import { applyRadialMap, solveRadialMap } from "../../../core/fitting/mapping/radial-map.ts";
import { partitionSurface, regionOf } from "../../../core/fitting/partition/partition.ts";
import { relaxPaths } from "../../../core/fitting/partition/path-relaxation.ts";
import { remesh } from "../../../core/fitting/partition/remesh.ts";
import { Distortion } from "../../../core/fitting/spline-fit/distortion.ts";
import { JacobianSamples } from "../../../core/fitting/spline-fit/jacobian-samples.ts";
import { curveFitter } from "../../../core/fitting/spline-fit/least-squares.ts";
import { layOut } from "../../../core/fitting/template/boundary-layout.ts";
import { sampleCount } from "../../../core/fitting/template/boundary-nets.ts";
import { distance, vectorAt } from "../../../core/geometry/primitives/vector.ts";
import { blockPatch } from "../../../core/geometry/shapes/blocks.ts";
import { grevillePoints, uniformKnots } from "../../../core/geometry/splines/knots.ts";
import { TriangleTree } from "../../../core/geometry/surfaces/triangle-tree.ts";
import { torus } from "./shapes.ts";

const forSeeds = (numRuns, check) =>
  fc.assert(
    fc.property(fc.nat(), (seed) => check(seededRandom(seed))),
    { seed: 1, numRuns },
  );
const expectClose = (values, wanted, digits) =>
  expect([...values]).toEqual([...wanted].map((x) => expect.closeTo(x, digits)));

it("finds a point of the surface that no sample of it is closer than", () => {
  const { surface } = torus(2);
  const tree = new TriangleTree(surface);
  const pointOf = (triangle, s, t) => {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(surface.vertices, surface.triangles[3 * triangle + corner]));
    return a.map((x, at) => x + s * (b[at] - x) + t * (c[at] - x));
  };
  const samples = [];
  for (let triangle = 0; triangle < surface.triangles.length / 3; triangle++)
    for (let i = 0; i <= 6; i++) for (let j = 0; i + j <= 6; j++) samples.push(pointOf(triangle, i / 6, j / 6));
  forSeeds(30, (random) => {
    const point = [random(-2, 2), random(-2, 2), random(-1, 1)];
    const { triangle, s, t, squared } = tree.closest(point, 0);
    expect(Math.min(s, t, 1 - s - t)).toBeGreaterThan(-1e-12);
    expect(distance(point, pointOf(triangle, s, t))).toBeCloseTo(Math.sqrt(squared), 12);
    expect(Math.sqrt(squared)).toBeLessThan(Math.min(...samples.map((sample) => distance(point, sample))) + 1e-12);
  });
});

it("cuts a coarse torus into discs that meet only along their paths, wherever the anchors are", () => {
  const { template, surface, anchors } = torus(2);
  const { layout } = layOut(template);
  forSeeds(3, (random) => {
    const shaken = new Map([...anchors].map(([node, point]) => [node, point.map((x) => x + random(-0.12, 0.12))]));
    const partition = partitionSurface(remesh(new TriangleTree(surface), shaken, 0.4), layout);
    relaxPaths(partition, layout);
    const { mesh, paths } = partition;
    const regions = Array.from(layout.faces, (_, quad) => regionOf(partition, quad));
    expect(regions.flat()).toHaveLength(mesh.labels.length);
    for (const [quad, region] of regions.entries()) {
      const rim = paths.slice(4 * quad, 4 * quad + 4).flatMap((path) => path.slice(1));
      const vertices = new Set(region.flatMap((triangle) => mesh.verticesOf(triangle)));
      expect(2 * vertices.size - region.length - new Set(rim).size).toBe(2);
    }
    const sides = paths.map((path) => new Set(path.slice(1).map((to, at) => mesh.labels[mesh.leftOf(path[at], to)])));
    expect(sides).toEqual(paths.map((_, edge) => new Set([edge >> 2])));
  });
}, 30_000);

it("maps handles to their targets, and reproduces affine maps", () => {
  forSeeds(5, (random) => {
    const cloud = (count) => Float64Array.from({ length: 3 * count }, () => random(-0.7, 0.7));
    const [handles, targets, points] = [cloud(20), cloud(20), cloud(5)];
    const solved = solveRadialMap(handles);
    const affine = (xyz) => xyz.map((x, at) => 2 * x - xyz[at - (at % 3) + ((at + 1) % 3)] + (at % 3));
    expectClose(applyRadialMap(handles, solved, targets, handles), targets, 3);
    expectClose(applyRadialMap(handles, solved, affine(handles), points), affine(points), 8);
  });
});

it.each([1, 2, 3, 5])("fits a straight line exactly at degree %i", (degree) => {
  const axis = uniformKnots(degree, 4);
  const [sites, samples, fitter] = [grevillePoints(axis), sampleCount(axis), curveFitter(axis)];
  const fitted = new Float64Array(sites.length);
  for (const [at, entry] of fitter.entries())
    fitted[at % sites.length] += entry * (3 + Math.floor(at / sites.length) / (samples - 1));
  expectClose(
    fitted,
    sites.map((t) => 3 + t),
    10,
  );
});

it("has the gradient of its distortion, in folds too, and none on a box", () => {
  const { axes, points: box } = blockPatch([0, 0, 0], 2, 2, (x, y, z) => [3 * x, y, 2 * z]);
  const sampleSet = new JacobianSamples({ axes, ids: Int32Array.from({ length: 64 }, (_, at) => at) }, box, 1);
  sampleSet.addFailure([0.3, 0, 0.8]);
  const distortion = Object.assign(new Distortion([sampleSet]), { epsilon: 0, steepness: 0.02 });
  const gradientAt = (points) => {
    const gradient = new Float64Array(points.length);
    distortion.evaluate(points, gradient);
    return gradient;
  };
  expectClose(gradientAt(box), new Float64Array(box.length), 10);
  distortion.epsilon = 0.5;
  forSeeds(5, (random) => {
    const points = box.map((x) => x + random(-0.3, 0.3));
    const direction = box.map(() => random(-1, 1));
    const valueAt = (step) =>
      distortion.evaluate(
        points.map((x, at) => x + step * direction[at]),
        new Float64Array(box.length),
      );
    const slope = gradientAt(points).reduce((sum, x, at) => sum + x * direction[at], 0);
    expect((valueAt(1e-6) - valueAt(-1e-6)) / 2e-6 / slope).toBeCloseTo(1, 5);
    expect(distortion.lowest).toBeLessThan(0);
  });
});
