// Boxes with constant data, whose solutions are series, and are singular at edges and at the rims of loads.

import type { Known } from "./boxes.ts";
import { AXES, anyBox, anyLengths, gradedRule, product, sideOf, slabModes, sum } from "./boxes.ts";
import type { Draw } from "./draw.ts";

const AMBIENT = 25;

/** The last axis points up. Temperatures count from the ambient one. */
interface Block {
  lengths: number[];
  k: number;
  /** Of the walls, along each other axis. */
  biots: number[];
  /** The base is held at `base`, or else has this coefficient over k. */
  film?: number;
  base?: number;
  source?: number;
  /** A power on this stretch of the top along each other axis. */
  chip?: { power: number; stretches: number[][] };
}

/** The terms: a mode along each axis but the last, times level + low exp(-rate z) + high exp(-rate (height - z)). */
function termsOf({ lengths, k, biots, film, base = 0, source = 0, chip }: Block) {
  const height = lengths.at(-1);
  const families = biots.map((biot, axis) => {
    const [from, to] = chip?.stretches[axis] ?? [0, lengths[axis]];
    const count = chip ? Math.ceil(((biots.length > 1 ? 30 : 200) * lengths[axis]) / (to - from)) : 80;
    return slabModes(lengths[axis], biot, count, !chip).map((mode, index) => ({
      ...{ ...mode, index, whole: mode.over(0, lengths[axis]) },
      loaded: mode.over(from, to) / (to - from),
    }));
  });
  const combinations = families.reduce((all, own) => all.flatMap((modes) => own.map((mode) => [...modes, mode])), [[]]);
  const terms = combinations.map((modes) => {
    const [squares, whole, loaded] = ["squares", "whole", "loaded"].map((key) => product(modes.map((m) => m[key])));
    const rate = Math.max(1e-5 / height, Math.hypot(...modes.map((mode) => mode.rate)));
    const [fade, level] = [Math.exp(-rate * height), (source * whole) / (squares * k * rate ** 2)];
    const top = ((chip?.power ?? 0) * loaded) / (squares * k * rate);
    const low =
      film === undefined
        ? ((base * whole) / squares - level - fade * top) / (1 + fade ** 2)
        : ((rate - film) * fade * top - film * level) /
          (film * (1 + fade ** 2) - rate * Math.expm1(-2 * rate * height));
    const high = top + fade * low;
    const at = (z) => level + low * Math.exp(-rate * z) + high * Math.exp(-rate * (height - z));
    return { modes, squares, whole, loaded, rate, fade, level, low, high, at };
  });
  return { families, terms };
}

/** A series that is cut off smoothly converges fast, away from the rim of a load. */
const fading = (share: number) => Math.exp(-16 * share ** 6);

/** The greatest value near `start`, moving along the given axes. */
function climb(at, start: number[], lengths: number[], axes: number[]): number {
  let [place, best] = [start, at(start)];
  for (let step = 0.1; step > 1e-3; ) {
    const before = best;
    for (const [axis, sign] of axes.flatMap((axis) => [1, -1].map((sign) => [axis, sign]))) {
      const next = place.with(axis, Math.min(lengths[axis], Math.max(0, place[axis] + sign * step * lengths[axis])));
      const value = at(next);
      if (value > best) [place, best] = [next, value];
    }
    if (best === before) step /= 3;
  }
  return best;
}

function figuresOfBlock(block: Block, probe: number[]) {
  const { lengths, k, biots, film, base = 0, source = 0, chip } = block;
  const [height, floor] = [lengths.at(-1), lengths.slice(0, -1)];
  const { families, terms } = termsOf(block);
  const total = (part) => terms.reduce((all, term) => all + part(term), 0);
  const at = (point: number[]) => {
    const values = families.map((modes, axis) =>
      modes.map((mode) => fading(mode.index / modes.length) * mode.at(point[axis])),
    );
    return total(({ modes: [a, b], at }) => at(point.at(-1)) * values[0][a.index] * (b ? values[1][b.index] : 1));
  };
  const reach = ({ rate }) => -Math.expm1(-rate * height) / rate;
  const integral = total((term) => term.whole * (term.level * height + (term.low + term.high) * reach(term)));
  const flow = -k * total(({ whole, rate, low, high, fade }) => whole * rate * (high * fade - low));
  const onChip = total((term) => term.loaded * term.at(height));
  // Twice the energy is the work of all inflows. The modes along a wall are orthogonal.
  const { points, weights } = gradedRule(height, 4, 8);
  const walls = biots.map((biot, axis) => {
    if (biot === 0 || biot === Infinity) return 0;
    const squares = points.map((z, index) => {
      const along = families[1 - axis] ?? [{ squares: 1 }];
      const sums = new Float64Array(along.length);
      for (const { modes, at } of terms) sums[modes[1 - axis]?.index ?? 0] += at(z) * modes[axis].at(0);
      return weights[index] * sum(sums.map((value, mode) => value ** 2 * along[mode].squares));
    });
    return (2 * biot * k * sum(squares)) / lengths[axis];
  });
  const throughBase = film === undefined ? base * flow : -k * film * total((term) => term.squares * term.at(0) ** 2);
  const corners = lengths.reduce((all, length) => all.flatMap((start) => [0, length].map((x) => [...start, x])), [[]]);
  const middle = chip?.stretches.map(([from, to]) => (from + to) / 2) ?? floor.map((length) => length / 2);
  const held = film === undefined ? [base] : [];
  const figures = {
    meanTemperature: integral / product(lengths),
    minTemperature: Math.min(...held, ...corners.filter((corner) => film !== undefined || corner.at(-1) > 0).map(at)),
    maxTemperature: base || climb(at, [...middle, height], lengths, chip ? [...floor.keys()] : []),
    "probes.p": at(probe),
    ...(chip && { "faces.chip.meanTemperature": onChip }),
  };
  return {
    ...Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, AMBIENT + value])),
    energy: (source * integral + (chip?.power ?? 0) * onChip + throughBase - sum(walls)) / 2,
    "faces.base.heatFlow": flow,
  };
}

function knownOf(draw: Draw, block: Block): Known {
  const { lengths, k, biots, film, base = 0, source = 0, chip } = block;
  const up = biots.length;
  const cooled = (coefficient: number) =>
    coefficient === Infinity ? { temperature: AMBIENT } : { convection: { coefficient, ambient: AMBIENT } };
  const boundary = biots.flatMap((biot, axis) =>
    biot === 0 ? [] : [0, 1].map((end) => ({ on: sideOf(lengths, axis, end), ...cooled((biot * k) / lengths[axis]) })),
  );
  const faces = { base: sideOf(lengths, up, 0) };
  boundary.push({ on: faces.base, ...(film === undefined ? { temperature: AMBIENT + base } : cooled(film * k)) });
  if (chip) {
    const test = chip.stretches.map(([from, to], axis) => `${from} < ${AXES[axis]} < ${to}`).join(" and ");
    const [top, flux] = [sideOf(lengths, up, 1), chip.power / product(chip.stretches.map(([from, to]) => to - from))];
    faces.chip = { region: `${top.where} and ${test}` };
    const stated = { on: faces.chip, power: chip.power };
    boundary.push(draw.pick(stated, stated, { on: top, flux: `${test} ? ${flux} : 0` }));
  }
  const probe = lengths.map((length) => length * draw.between(0.05, 0.95));
  return {
    model: anyBox(draw, lengths, chip ? 0.15 : 0.3),
    setup: { physics: { conductivity: k, source }, boundary, measures: { probes: { p: probe }, faces } },
    exact: figuresOfBlock(block, probe),
  };
}

/** A small load on a plate that is held or cooled from below. */
export function chip(draw: Draw): Known {
  const lengths = anyLengths(draw);
  const floor = lengths.slice(0, -1);
  lengths[floor.length] *= draw.pick(1, 0.2);
  const stretches = floor.map((length) => {
    const width = floor.length > 1 ? draw.size(0.12, 0.4) : draw.size(0.01, 0.4);
    const from = draw.between(0.02, 0.98) * (1 - width);
    return [from * length, (from + width) * length];
  });
  const film = draw.chance(0.5) ? draw.size(0.1, 20) / lengths[0] : undefined;
  const [k, power] = [draw.size(1, 400), draw.size(1, 100)];
  return knownOf(draw, { lengths, k, biots: floor.map(() => 0), film, chip: { power, stretches } });
}

/** A hot base under cooled walls. */
export function fin(draw: Draw): Known {
  const lengths = anyLengths(draw);
  const biots = lengths.slice(1).map(() => draw.size(0.02, 6));
  lengths[biots.length] *= draw.pick(1, 4, 20);
  return knownOf(draw, { lengths, k: draw.size(0.2, 400), biots, base: draw.size(10, 200) });
}

/** A source, between walls that are held or cooled. */
export function heated(draw: Draw): Known {
  const lengths = anyLengths(draw);
  const biots = lengths.slice(1).map(() => draw.pick(Infinity, draw.size(0.3, 10)));
  lengths[0] *= draw.pick(1, 1, 5);
  const k = draw.size(0.2, 400);
  return knownOf(draw, { lengths, k, biots, source: (k * draw.size(10, 1000)) / lengths[0] ** 2 });
}
