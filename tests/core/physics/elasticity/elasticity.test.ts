import { describe, expect, test } from "vitest";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { findTopology } from "../../../../core/geometry/topology/find.ts";
import { elasticity } from "../../../../core/physics/elasticity/elasticity.ts";
import { controlled } from "../../../support/control.ts";
import { bentBlocks, relativeGap } from "../../../support/engine.ts";
import { box, measuring, sector, solveSolid, U0, U1, V0, V1, W0, W1 } from "../../../support/mechanics.ts";

const ROLLERS = { faces: [U0, V0, W0], symmetry: true };

/** Lamé's pipe with radii 1 and 2 under a pressure of 1, at the bore. */
const pipe = (poisson, plane = "strain") => ({
  hoop: 5 / 3,
  shift: (plane === "strain" ? (1 + poisson) * (1 - 2 * poisson + 4) : 1 - poisson + 4 * (1 + poisson)) / 3000,
});

function solvePipe(problem, settings, shape = {}) {
  const boundary = [
    { faces: shape.planar ? [V0, V1] : [V0, V1, W0, W1], symmetry: true },
    { faces: [U0], pressure: 1 },
  ];
  const measures = measuring({ bore: [0, 0, 0.5] }, { flat: [V0], slant: [V1] });
  return solveSolid(sector({ angle: Math.PI / 3, ...shape }), { boundary, measures, ...problem }, settings);
}

describe("exact solutions", () => {
  test("a linear displacement is reproduced on bent patches, with every stress", () => {
    const model = bentBlocks([2, 1, 1]);
    const displacement = { x: "0.001*(x + 2*y)", y: "0.001*(3*z - y)", z: "0.001*(4*x + 5*z)" };
    const boundary = [{ faces: findTopology(model).topology.boundary, displacement }];
    const problem = { young: 2500, poisson: 0.25, boundary, measures: measuring({ inside: [0.3, 0.6, 0.2, 1] }) };
    const { figures, warnings } = solveSolid(model, problem, { degree: 2, refine: 0 });
    const expected = { xx: 7, yy: 3, zz: 15, xy: 2, yz: 3, xz: 4 };
    for (const [key, value] of Object.entries(expected))
      expect(figures.points.inside.stress[key]).toBeCloseTo(value, 7);
    expect(figures.maxVonMises).toBeCloseTo(Math.sqrt(199), 6);
    expect(figures.energy / figures.volume).toBeCloseTo(0.054, 9);
    expect(warnings).toEqual([]);
  });

  test.each([2, 3])("a manufactured field converges at the order of degree %i", (degree) => {
    // With lambda = mu = 1, the body force is -laplacian u - 2 grad div u.
    const wave = "sin(x + 2*y)*exp(z)";
    const model = bentBlocks([1, 1, 1]);
    const problem = {
      ...{ young: 2.5, poisson: 0.25, bodyForce: [`6*${wave}`, `4*${wave}`, "-2*cos(x + 2*y)*exp(z)"] },
      boundary: [{ faces: [0, 1, 2, 3, 4, 5], displacement: { x: wave, y: 0, z: 0 } }],
    };
    const spots = Array.from({ length: 27 }, (_, at) =>
      [1, 3, 9].map((step, axis) => 0.13 + 0.02 * axis + 0.31 * (Math.floor(at / step) % 3)),
    );
    const measures = measuring(Object.fromEntries(spots.entries()));
    const [coarse, fine] = [2, 3].map((refine) => {
      const { points } = solveSolid(model, { ...problem, measures }, { degree, refine, tolerance: 1e-11 }).figures;
      return Math.hypot(...Object.values(points).flatMap(({ displacement }) => [displacement.y, displacement.z]));
    });
    expect(fine).toBeLessThan(1e-4);
    expect(Math.log2(coarse / fine)).toBeGreaterThan(degree + 0.5);
  });

  test.each([0.3, 0.49])("Lamé's pipe, cut at 60 degrees, does not lock at a Poisson ratio of %f", (poisson) => {
    const [coarse, fine] = [1, 3].map((refine) => solvePipe({ poisson }, { refine }));
    const errors = [coarse, fine].map(({ figures }) =>
      relativeGap(figures.points.bore.displacement.x, pipe(poisson).shift),
    );
    expect(errors[1]).toBeLessThan(Math.min(1e-5, errors[0] / 100));
    const { points, faces } = fine.figures;
    expect(relativeGap(points.bore.stress.yy, pipe(poisson).hoop)).toBeLessThan(0.01);
    expect(faces.flat.reaction.y).toBeCloseTo(-0.5, 4);
    expect(faces.slant.reaction.x).toBeCloseTo(-0.5 * Math.sin(Math.PI / 3), 4);
    expect(fine.warnings).toEqual([]);
  });

  test.each(["stress", "strain"])("a planar ring in plane %s", (plane) => {
    const { points, energy } = solvePipe({ plane }, { refine: 3 }, { planar: true }).figures;
    const { shift, hoop } = pipe(0.3, plane);
    expect(relativeGap(points.bore.displacement.x, shift)).toBeLessThan(1e-5);
    expect(points.bore.stress.zz).toBeCloseTo(plane === "strain" ? 0.3 * (hoop - 1) : 0, 2);
    expect(relativeGap(energy, (shift * Math.PI) / 12)).toBeLessThan(1e-5);
  });

  test("a hollow sphere, whose patch has a collapsed side, has its peak stress at the bore", () => {
    const boundary = [
      { faces: [U0, U1, V0], symmetry: true },
      { faces: [W0], pressure: 1 },
    ];
    const { figures, warnings } = solveSolid(
      hollowSphereOctant(),
      { boundary, measures: measuring({ pole: [0.5, 1, 0] }) },
      { refine: 3 },
    );
    const exact = (1.5 * 11 ** 3) / (11 ** 3 - 9 ** 3);
    expect(relativeGap(figures.maxVonMises, exact)).toBeLessThan(2e-3);
    expect(relativeGap(figures.points.pole.vonMises, exact)).toBeLessThan(2e-3);
    expect(warnings).toEqual([]);
  });

  test("a rigid sleeve on a curved face lets it slide, and converges at second order", () => {
    const boundary = [
      { faces: [V0, V1, W0, U1], symmetry: true },
      { faces: [W1], pressure: 1 },
      { faces: [U0], pressure: 3 / 7 },
    ];
    const [coarse, fine] = [2, 3].map((refine) =>
      relativeGap(solveSolid(sector(), { boundary }, { refine }).figures.maxDisplacement, (0.5 * 1.3 * 0.4) / 700),
    );
    expect(fine).toBeLessThan(Math.min(0.015, coarse / 3));
  });

  test("a plate a thousand times as long as thick bends as a beam", () => {
    const boundary = [
      { faces: [U0], displacement: 0 },
      { faces: [U1], force: [0, 0, 1e-9] },
    ];
    const { maxDisplacement } = solveSolid(box([1, 0.2, 1e-3]), { poisson: 0, boundary }, { refine: 1 }).figures;
    expect(relativeGap(maxDisplacement, 4 / (1000 * 0.2))).toBeLessThan(1e-3);
  });
});

describe("loads and units", () => {
  test("a bar in millimetres hangs and is pulled as in metres", () => {
    const solve = (unit, metres) =>
      solveSolid(box([2 / unit, 0.1 / unit, 0.2 / unit]), {
        ...{ young: 2e11, poisson: 0, density: 8000, gravity: [10, 0, 0], metres },
        boundary: [ROLLERS, { faces: [U1], force: [500, 0, 0] }],
        measures: measuring({}, { root: [U0] }),
      }).figures;
    for (const unit of [1, 1e-3]) {
      const { maxDisplacement, maxVonMises, faces, energy } = solve(unit, unit);
      expect(relativeGap(maxDisplacement * unit, (2 * (500 + 1600)) / 4e9)).toBeLessThan(1e-7);
      expect(relativeGap(maxVonMises, 3700 / 0.02)).toBeLessThan(1e-6);
      expect(faces.root.reaction.x).toBeCloseTo(-3700, 3);
      expect(relativeGap(energy, (3700 ** 3 - 500 ** 3) / (3 * 1600) / 8e9)).toBeLessThan(1e-7);
    }
  });

  test("bodies in a row have their own moduli", () => {
    const boundary = [
      { faces: [U0], displacement: 0 },
      { faces: [6 + U1], traction: [6, 0, 0] },
    ];
    const { figures } = solveSolid(box([2, 1, 1], [2, 1, 1]), { young: [2, 3], poisson: 0, boundary }, { refine: 0 });
    expect(figures.maxDisplacement).toBeCloseTo(5, 7);
  });

  test("a support and a force on pieces of faces balance", () => {
    const halves = (face) =>
      [0, 0.5].map((u) => ({ face, triangles: Float64Array.of(u, 0, u + 0.5, 0, u, 1, u + 0.5, 0, u + 0.5, 1, u, 1) }));
    const problem = {
      boundary: [
        { faces: [6], displacement: 0 },
        { faces: [9], force: [1, 0, -2], pressure: 4 },
      ],
      measures: measuring({ held: [0.1, 0.5, 0], loose: [0.9, 0.5, 0] }, { foot: [6] }),
    };
    const { faces, points } = solveSolid(box([2, 1, 1]), problem, {
      refine: 3,
      pieces: [...halves(W0), ...halves(W1)],
    }).figures;
    expect(faces.foot).toEqual({
      area: expect.closeTo(1, 9),
      reaction: { x: expect.closeTo(-1, 5), y: expect.closeTo(0, 5), z: expect.closeTo(6, 5) },
    });
    expect(points.held.displacement.z).toBe(0);
    expect(points.loose.displacement.z).toBeLessThan(-0.005);
  });

  test("free expansion has no stress, and a held bar has it all", () => {
    const heated = { expansion: 1e-3, temperature: 30, referenceTemperature: 20 };
    const free = solveSolid(box([3, 4, 12]), { ...heated, boundary: [ROLLERS] });
    expect(free.figures).toMatchObject({
      maxDisplacement: expect.closeTo(0.13, 8),
      maxVonMises: expect.closeTo(0, 6),
      energy: expect.closeTo(0, 8),
    });
    expect(free.warnings).toEqual([]);
    const measures = measuring({}, { end: [U1], side: [V0] });
    const held = solveSolid(box([3, 4, 12]), {
      ...heated,
      measures,
      boundary: [ROLLERS, { faces: [U1], symmetry: true }],
    }).figures;
    expect(held).toMatchObject({ maxVonMises: expect.closeTo(10, 6), energy: expect.closeTo(7.2, 6) });
    expect(held.faces.end.reaction.x).toBeCloseTo(-480, 5);
    expect(held.faces.side.reaction.y).toBeCloseTo(0, 5);
  });

  test.each([
    ["stress", 0, 0],
    ["strain", -10, 0.05],
  ])("a heated sheet in plane %s", (plane, zz, density) => {
    const problem = {
      plane,
      expansion: 1e-3,
      temperature: 10,
      boundary: [{ faces: [V0, V1], symmetry: true }],
      measures: measuring({ rim: [1, 0, 0] }),
    };
    const { points, energy, volume } = solveSolid(sector({ planar: true }), problem, { refine: 3 }).figures;
    expect(points.rim.stress).toMatchObject({
      xx: expect.closeTo(0, 2),
      yy: expect.closeTo(0, 2),
      zz: expect.closeTo(zz, 2),
    });
    expect(energy / volume).toBeCloseTo(density, 6);
  });
});

describe("refusals", () => {
  test.each([
    [[], "slide along x, slide along y, slide along z, turn about x, turn about y and turn about z"],
    [[{ faces: [U0, V0], symmetry: true }], "it can slide along z;"],
    [[{ faces: [W0], displacement: { z: 0 } }], "slide along x, slide along y and turn about z"],
  ])("a body that is free to move: %j", (boundary, motion) => {
    expect(() => solveSolid(box([1, 1, 1]), { boundary })).toThrow(motion);
  });

  test("a pipe in a sleeve is free to spin about its own axis", () => {
    const boundary = [{ faces: [U1, W0], symmetry: true }];
    expect(() => solveSolid(sector(), { boundary })).toThrow(/free to move: it can turn about z through \(0, 0, /);
  });

  test("each part needs its own supports", () => {
    const { patches } = box([3, 1, 1], [3, 1, 1]);
    const boundary = [{ faces: [U0], displacement: 0 }];
    expect(() => solveSolid({ patches: [patches[0], patches[2]] }, { boundary })).toThrow(
      /part 2 of the 2 .* free to move/,
    );
  });

  test.each([
    [{ poisson: "0.4 + x" }, /Poisson ratio is .* below 0.5/],
    [{ bodyForce: [1, 2] }, /give bodyForce as \[x, y, z\]/],
    [{ plane: "strain" }, /planar models/],
    [{ boundary: [ROLLERS, { faces: [U1], force: ["y", 0, 0] }] }, /a force is a total/],
  ])("%j", (problem, message) => {
    expect(() => solveSolid(box([1, 1, 1]), { boundary: [ROLLERS], ...problem })).toThrow(message);
  });

  test("what is missing or not covered is a fault before any work", () => {
    const paths = (settings, context = {}) =>
      elasticity.faults(settings, [], context).map(({ path }) => path.join("."));
    expect(paths({ gravity: [0, 0, 1], temperature: 1 })).toEqual(
      ["young", "poisson", "density", "expansion"].map((key) => `physics.${key}`),
    );
    const sound = { material: "aluminium-6061", gravity: [0, 0, 1], temperature: 1 };
    expect(paths(sound)).toEqual([]);
    expect(paths(sound, { time: { end: 1 }, gradients: ["energy"] })).toEqual(["time", "physics"]);
  });
});

describe("peak stresses", () => {
  const compare = (model, problem) =>
    elasticity.compare(...[1, 2].map((refine) => solveSolid(model, problem, { degree: 2, refine, accuracy: 0.01 })));

  test("one at an inner corner is flagged with its place, and not chased", () => {
    const model = { patches: box([2, 2, 0.2], [2, 2, 1]).patches.slice(0, 3) };
    const boundary = [
      { faces: [12 + V1, U0, 12 + U0, W0, 6 + W0, 12 + W0], symmetry: true },
      { faces: [6 + U1], force: [0, -1, 0] },
    ];
    const { changes, warnings } = compare(model, { boundary });
    expect(warnings).toEqual([
      expect.stringMatching(/stress at \(1, 1, .*grows with refinement, on a sharp inner corner/),
    ]);
    expect(changes).not.toHaveProperty("maxVonMises");
    expect(changes.energy).toBeGreaterThan(0);
  });

  test("one at a clamped edge is flagged on a fixed mesh too", () => {
    const boundary = [
      { faces: [U0], displacement: 0 },
      { faces: [U1], force: [0, 0, 1] },
    ];
    expect(solveSolid(box([2, 1, 1]), { boundary }, { refine: 3 }).warnings).toEqual([
      expect.stringContaining("the edge of a support"),
    ]);
  });

  test("a probe on the edge of a shear load is flagged and not chased, and its neighbours are", () => {
    const boundary = [
      { faces: [U0], displacement: 0 },
      { faces: [U1], force: [0, 0, 1] },
    ];
    const probes = { edge: [1, 0.5, 0], side: [1, 0, 0.5], near: [0.99, 0.5, 0], root: [0, 0.5, 1] };
    const results = [0, 1].map((refine) =>
      solveSolid(box([4, 1, 1]), { boundary, measures: measuring(probes) }, { refine, accuracy: 0.01 }),
    );
    expect(results[1].warnings).toEqual([
      expect.stringMatching(/probe "edge" depends on the mesh, .* edge of a load/),
      expect.stringMatching(/probe "root" depends on the mesh, .* edge of a support/),
    ]);
    const chased = Object.keys(elasticity.compare(...results).changes).filter((key) => key.endsWith("stress"));
    expect(chased).toEqual(["points.side.stress", "points.near.stress"]);
  });

  test("a smooth one is chased, and is quiet", () => {
    const boundary = [
      { faces: [V0, V1, W0], symmetry: true },
      { faces: [U0], pressure: 1 },
    ];
    const { changes, warnings } = compare(sector({ outer: 4 }), { boundary });
    expect(warnings).toEqual([]);
    expect(changes.maxVonMises).toBeGreaterThan(0.01);
  });
});

describe("accuracy control", () => {
  test("finds the thin layer in which a stress falls to zero at a free end", () => {
    const { figures } = controlled(
      { ...box([200, 1, 1]), planar: true },
      {
        physics: { type: "elasticity", young: 1000, poisson: 0.3, expansion: 1e-3, temperature: "6*(y - 0.5)^2" },
        boundary: [
          { on: [{ where: "x < 1e-6" }], symmetry: true },
          { on: { where: "y < 1e-6" }, symmetry: true },
        ],
        measures: { probes: { end: [200, 0.5], middle: [100, 0.5] } },
      },
    );
    expect(figures.points.middle.stress.xx).toBeCloseTo(0.5, 2);
    expect(figures.points.end.stress.xx).toBeCloseTo(0, 2);
  });
});
