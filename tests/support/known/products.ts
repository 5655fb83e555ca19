// Temperatures that are a product of one function along each axis of a box.

import { compileField } from "../../../core/base/expression/compile.ts";
import type { Known } from "./boxes.ts";
import { AXES, anyBox, anyLengths, gradedRule, product, sideOf, slabModes, sum, upTo } from "./boxes.ts";
import type { Draw } from "./draw.ts";

interface Factor {
  at(x: number): number;
  slope(x: number): number;
}

/** The figures of level + the product, with one probe and the two faces across x. */
function figuresOfProduct(lengths: number[], factors: Factor[], conductivities: number[], level: number, probe) {
  const lines = factors.map(({ at, slope }, axis) => {
    const { points, weights } = gradedRule(lengths[axis], 60);
    const integral = (integrand) => sum(points.map((x, index) => weights[index] * integrand(x)));
    const values = upTo(2001).map((index) => at((lengths[axis] * index) / 2000));
    return {
      mean: integral(at) / lengths[axis],
      squares: integral((x) => at(x) ** 2),
      slopes: integral((x) => slope(x) ** 2),
      ends: [Math.min(...values), Math.max(...values)],
    };
  });
  const corners = lines.reduce((all, { ends }) => all.flatMap((value) => ends.map((end) => value * end)), [1]);
  const across = product(lines.slice(1).map(({ mean }) => mean));
  const flux = conductivities[0] * across * product(lengths.slice(1));
  const energies = conductivities.map(
    (k, axis) => (k / 2) * product(lines.map((line, at) => (at === axis ? line.slopes : line.squares))),
  );
  return {
    meanTemperature: level + lines[0].mean * across,
    minTemperature: level + Math.min(...corners),
    maxTemperature: level + Math.max(...corners),
    energy: sum(energies),
    "probes.p": level + product(factors.map(({ at }, axis) => at(probe[axis]))),
    "faces.left.meanTemperature": level + factors[0].at(0) * across,
    "faces.left.heatFlow": -flux * factors[0].slope(0),
    "faces.right.meanTemperature": level + factors[0].at(lengths[0]) * across,
    "faces.right.heatFlow": flux * factors[0].slope(lengths[0]),
  };
}

const measuresOf = (lengths: number[], probe: number[]) => ({
  probes: { p: probe },
  faces: { left: sideOf(lengths, 0, 0), right: sideOf(lengths, 0, 1) },
});

/** Each gives a function of s, which runs from 0 to 1, and its first two derivatives. */
const SHAPES = {
  wave(draw: Draw, s: string, most = 9) {
    const [a, b] = [draw.between(1, most), draw.between(0, 3)];
    return [`sin(${a}*${s} + ${b})`, `${a}*cos(${a}*${s} + ${b})`, `-${a * a}*sin(${a}*${s} + ${b})`];
  },
  layer(draw: Draw, s: string) {
    const a = draw.size(4, 150);
    return [`0.3 + exp(-${a}*${s})`, `-${a}*exp(-${a}*${s})`, `${a * a}*exp(-${a}*${s})`];
  },
  bump(draw: Draw, s: string) {
    const width = draw.size(0.04, 0.3);
    const r = `((${s} - ${draw.between(0.15, 0.85)})/${width})`;
    return [`exp(-${r}^2)`, `-2*${r}*exp(-${r}^2)/${width}`, `(4*${r}^2 - 2)*exp(-${r}^2)/${width ** 2}`];
  },
  front(draw: Draw, s: string) {
    const width = draw.size(0.03, 0.3);
    const t = `tanh((${s} - ${draw.between(0.2, 0.8)})/${width})`;
    return [t, `(1 - ${t}^2)/${width}`, `-2*${t}*(1 - ${t}^2)/${width ** 2}`];
  },
};

function functionOf(text: string) {
  const [field, place, value] = [compileField(text), new Float64Array(1), new Float64Array(1)];
  return (x: number) => {
    field.evaluate({ x: place.fill(x), y: place, z: place }, value);
    return value[0];
  };
}

/** The source and the conditions are made to fit waves, layers, bumps and fronts. */
export function manufactured(draw: Draw): Known {
  const lengths = anyLengths(draw);
  const sharp = draw.pick(0, 0, 1);
  const texts = lengths.map((length, axis) => {
    const s = `(${AXES[axis]}/${length})`;
    const wild = axis === sharp || (lengths.length === 2 && draw.chance(0.5));
    const own = wild ? draw.pick(...Object.values(SHAPES))(draw, s) : SHAPES.wave(draw, s, 4);
    return own.map((text, order) => `(${text})/${length ** order}`);
  });
  const derivative = (axis: number, order: number) => texts.map((own, at) => own[at === axis ? order : 0]).join("*");
  const [level, base, byDirection] = [draw.pick(0, 300), draw.size(0.1, 100), draw.chance(0.3)];
  const k = lengths.map(() => (byDirection ? base * draw.size(0.1, 10) : base));
  const temperature = `${level} + ${derivative(0, 0)}`;
  const anchor = draw.pick(...upTo(2 * lengths.length));
  const boundary = upTo(2 * lengths.length).map((side) => {
    const [axis, end] = [side >> 1, side % 2];
    const flux = `${(2 * end - 1) * k[axis]}*${derivative(axis, 1)}`;
    const coefficient = (draw.size(0.3, 100) * k[axis]) / lengths[axis];
    const convection = { coefficient, ambient: `${temperature} + (${flux})/${coefficient}` };
    const condition = draw.pick({ temperature }, { convection }, side === anchor ? { temperature } : { flux });
    return { on: sideOf(lengths, axis, end), ...condition };
  });
  const physics = {
    conductivity: byDirection ? Object.fromEntries(k.map((value, axis) => [AXES[axis], value])) : base,
    source: k.map((value, axis) => `-${value}*${derivative(axis, 2)}`).join(" "),
  };
  const probe = lengths.map((length) => length * draw.between(0.05, 0.95));
  const factors = texts.map(([at, slope]) => ({ at: functionOf(at), slope: functionOf(slope) }));
  return {
    model: anyBox(draw, lengths),
    setup: { physics, boundary, measures: measuresOf(lengths, probe) },
    exact: figuresOfProduct(lengths, factors, k, level, probe),
  };
}

/** A box at one temperature is put into a bath at another. Each factor is a slab's series. */
export function quenched(draw: Draw): Known {
  const lengths = anyLengths(draw, 0.8);
  const [k, capacity, bath, drop] = [draw.size(1, 200), draw.size(1e3, 1e6), 20, draw.size(10, 500)];
  const end = (draw.size(0.005, 0.08) * Math.min(...lengths) ** 2 * capacity) / k;
  const biots = lengths.map((_, axis) => draw.pick(draw.size(0.5, 30), axis === 0 ? Infinity : 0));
  const factorsAt = (time: number) =>
    lengths.map((length, axis) => {
      const modes = slabModes(length, biots[axis], 100, true);
      const terms = modes.map(
        ({ over, squares, rate }) =>
          ((axis === 0 ? drop : 1) * over(0, length) * Math.exp((-(rate ** 2) * k * time) / capacity)) / squares,
      );
      const series = (key) => (x) => modes.reduce((total, mode, at) => total + terms[at] * mode[key](x), 0);
      return { at: series("at"), slope: series("slope") };
    });
  const boundary = biots.flatMap((biot, axis) => {
    const convection = { coefficient: (biot * k) / lengths[axis], ambient: bath };
    const condition = biot === Infinity ? { temperature: bath } : { convection };
    return biot === 0 ? [] : [0, 1].map((side) => ({ on: sideOf(lengths, axis, side), ...condition }));
  });
  const probe = lengths.map((length) => length * draw.between(0.05, 0.95));
  const exact = figuresOfProduct(lengths, factorsAt(end), [...lengths].fill(k), bath, probe);
  for (const output of [1, 2, 3]) {
    const factors = factorsAt((end * output) / 4);
    exact[`history.probes.p.${output}`] = bath + product(factors.map(({ at }, axis) => at(probe[axis])));
  }
  const physics = { conductivity: k, density: capacity, specificHeat: 1, initial: bath + drop };
  return {
    model: anyBox(draw, lengths, 0.1),
    setup: { physics, boundary, time: { end, outputs: 4 }, measures: measuresOf(lengths, probe) },
    exact,
  };
}
