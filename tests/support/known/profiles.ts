// Temperatures that depend on one coordinate: layered walls, shells, and nonlinear slabs.

import { hollowSphereOctant } from "../../../core/geometry/shapes/hollow-sphere.ts";
import { uniformKnots } from "../../../core/geometry/splines/knots.ts";
import type { Known } from "./boxes.ts";
import { anyBox, anyLengths, box, flattened, gradedRule, product, sideOf, sum, upTo } from "./boxes.ts";
import type { Draw } from "./draw.ts";

const SIGMA = 5.670374419e-8;

interface Profile {
  /** Between these it is smooth. */
  ends: number[];
  at(r: number): number;
  /** The heat that crosses r outward. */
  flow(r: number): number;
  area(r: number): number;
  k(r: number): number;
}

function figuresOfProfile({ ends, at, flow, area, k }: Profile, probe: number) {
  const samples = ends.slice(1).flatMap((end, layer) => {
    const { points, weights } = gradedRule(end - ends[layer], 100);
    return Array.from(points, (r, index) => ({ r: ends[layer] + r, weight: weights[index] }));
  });
  const integral = (integrand) => sum(samples.map(({ r, weight }) => weight * integrand(r)));
  const values = samples.map(({ r }) => at(r));
  return {
    meanTemperature: integral((r) => at(r) * area(r)) / integral(area),
    minTemperature: Math.min(...values),
    maxTemperature: Math.max(...values),
    energy: integral((r) => flow(r) ** 2 / (2 * k(r) * area(r))),
    "probes.p": at(probe),
    "faces.inner.heatFlow": flow(ends[0]),
    "faces.outer.meanTemperature": at(ends.at(-1)),
  };
}

function slab(draw: Draw, lengths: number[], profile: Omit<Profile, "area">, [inner, outer]: object[]) {
  const probe = lengths.map((length) => length * draw.between(0.05, 0.95));
  const faces = { inner: sideOf(lengths, 0, 0), outer: sideOf(lengths, 0, 1) };
  const section = product(lengths.slice(1));
  const boundary = [
    { on: faces.inner, ...inner },
    { on: faces.outer, ...outer },
  ];
  return {
    conditions: { boundary, measures: { probes: { p: probe }, faces } },
    exact: figuresOfProfile({ ...profile, flow: (x) => section * profile.flow(x), area: () => section }, probe[0]),
  };
}

/** Three materials, whose borders lie inside elements, or else two patches with a contact. The source is a wave. */
export function layered(draw: Draw): Known {
  const lengths = anyLengths(draw, 0.6);
  const [length] = lengths;
  const touching = draw.chance(0.3);
  const first = touching ? 0.5 : draw.between(0.15, 0.6);
  const ends = [0, first, first + draw.size(0.002, 0.2), 1].map((share) => share * length);
  const ks = upTo(3).map(() => draw.size(0.05, 50));
  const resistance = touching ? (draw.size(0.01, 3) * length) / ks[0] : 0;
  const [rate, inflow] = [draw.between(2, 9) / length, draw.size(1, 100)];
  const swell = inflow * draw.between(-2, 2);
  const flow = (x) => inflow + swell * Math.sin(rate * x);
  const passed = (x) => inflow * x - (swell * Math.cos(rate * x)) / rate;
  const clamped = (x, layer) => Math.min(ends[layer + 1], Math.max(ends[layer], x));
  const drop = (x) =>
    sum(ks.map((k, layer) => (passed(clamped(x, layer)) - passed(ends[layer])) / k)) +
    (x > ends[1] ? resistance * flow(ends[1]) : 0);
  const profile = { ends, flow, at: (x) => 50 - drop(x), k: (x) => ks[Number(x > ends[1]) + Number(x > ends[2])] };
  const far = draw.pick({ temperature: profile.at(length) }, { flux: -flow(length) });
  const { conditions, exact } = slab(draw, lengths, profile, [{ temperature: 50 }, far]);
  const beyond = `x < ${ends[2]} ? ${ks[1]} : ${ks[2]}`;
  const physics = {
    source: `${swell * rate} * cos(${rate} * x)`,
    conductivity: touching ? [ks[0], beyond] : `x < ${ends[1]} ? ${ks[0]} : (${beyond})`,
    ...(touching && { contacts: [{ between: [0, 1], resistance }] }),
  };
  const model = touching ? box(lengths, { blocks: [2, 1, 1] }) : anyBox(draw, lengths, lengths.length === 2 ? 0.3 : 0);
  return { model, setup: { physics, ...conditions }, exact };
}

/** A conductivity of k exp(T / step), by Kirchhoff's transform. The far face is held, or radiates. */
export function nonlinear(draw: Draw): Known {
  const lengths = anyLengths(draw, 0.7);
  const [length] = lengths;
  const radiates = draw.chance(0.5);
  const [cold, rise, emissivity] = [draw.between(300, 700), draw.between(100, 600), draw.between(0.2, 1)];
  const step = rise / draw.between(0.3, 2.5) / draw.pick(1, -1);
  const outflow = emissivity * SIGMA * (cold ** 4 - 250 ** 4);
  const share = draw.between(0, 0.9);
  const k = (outflow * length * (1 - share / 2)) / (step * Math.expm1(rise / step));
  const flow = (x) => outflow * (1 - share * (1 - x / length));
  const at = (x) => cold + step * Math.log1p(((length - x) * (flow(x) + outflow)) / (2 * k * step));
  const profile = { ends: [0, length], at, flow, k: (x) => k * Math.exp((at(x) - cold) / step) };
  const far = radiates ? { radiation: { emissivity, ambient: 250 } } : { temperature: cold };
  const { conditions, exact } = slab(draw, lengths, profile, [{ temperature: cold + rise }, far]);
  const physics = { conductivity: `${k} * exp((T - ${cold}) / ${step})`, source: (outflow * share) / length };
  return { model: anyBox(draw, lengths), setup: { physics, units: { temperature: "K" }, ...conditions }, exact };
}

/** A quarter of a ring, along u, v and w: around, outward and up. */
function quarterTube(radii: number[]) {
  const arc = [
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const points = [0, 1].flatMap((z) => radii.flatMap((r) => arc.flatMap(([x, y]) => [r * x, r * y, z])));
  const weights = Float64Array.from(upTo(12), (at) => (at % 3 === 1 ? Math.SQRT1_2 : 1));
  return { patches: [{ axes: [2, 1, 1].map((p) => uniformKnots(p, 1)), points: Float64Array.from(points), weights }] };
}

function octant(radii: number[]) {
  const [patch] = hollowSphereOctant().patches;
  return { patches: [{ ...patch, points: patch.points.map((x, at) => x * (at < 27 ? radii[0] / 9 : radii[1] / 11)) }] };
}

/** An exact ring, tube or hollow ball with a source, held inside and cooled outside. */
export function shell(draw: Draw): Known {
  const form = draw.pick("ring", "ring", "tube", "ball");
  const outer = draw.size(0.1, 10);
  const inner = outer / (1 + draw.size(0.5, 60));
  const [k, n] = [draw.size(0.1, 100), form === "ball" ? 3 : 2];
  const area = (r) => (Math.PI / 2) * r ** (n - 1);
  const [strength, source] = [k * 30 * inner ** (n - 2), (k * draw.between(-20, 100)) / outer ** 2];
  const potential = (r) => (strength * (n === 3 ? 1 / r : -Math.log(r)) - (source * r * r) / (2 * n)) / k;
  const at = (r) => 200 + potential(r) - potential(inner);
  const flow = (r) => (Math.PI / 2) * (strength + (source * r ** n) / n);
  const coefficient = (draw.size(0.3, 30) * k) / outer;
  const [near, far] = (form === "ball" ? ["w0", "w1"] : ["v0", "v1"]).map((side) => ({ patch: 0, side }));
  const boundary = [
    { on: near, temperature: 200 },
    { on: far, convection: { coefficient, ambient: at(outer) - flow(outer) / area(outer) / coefficient } },
  ];
  const radius = inner * (outer / inner) ** draw.between(0.1, 0.9);
  const probe = { ring: [0.6, 0.8], tube: [0.6, 0.8, 0.5 / radius], ball: [2 / 7, 3 / 7, 6 / 7] }[form];
  const measures = { probes: { p: probe.map((x) => x * radius) }, faces: { inner: near, outer: far } };
  const solid = (form === "ball" ? octant : quarterTube)([inner, outer]);
  return {
    model: form === "ring" ? flattened(solid) : solid,
    setup: { physics: { conductivity: k, source }, boundary, measures },
    exact: figuresOfProfile({ ends: [inner, outer], at, flow, area, k: () => k }, radius),
  };
}
