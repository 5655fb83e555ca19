import { blockPatch } from "../../../core/geometry/shapes/blocks.ts";
import type { Known } from "./boxes.ts";
import { flattened, gradedRule } from "./boxes.ts";
import type { Draw } from "./draw.ts";

/**
 * r^power sin(power θ) about the origin: the inner corner of an L with both walls held or with one, or a held region
 * that ends within a face.
 */
export function corner(draw: Draw): Known {
  const [form, planar] = [draw.pick("inner", "region", "mixed"), draw.chance(0.75)];
  const power = { inner: 2 / 3, region: 1 / 2, mixed: 1 / 3 }[form];
  const [left, right, up, down] = [0, 1, 2, 3].map(() => draw.size(0.5, 2));
  const blocks = [[right, up], [-left, up], ...(form === "region" ? [] : [[-left, -down]])];
  const angle = (x, y) => Math.PI - Math.atan2(y, -x);
  const at = (x, y) => Math.hypot(x, y) ** power * Math.sin(power * angle(x, y));
  const exact = { meanTemperature: 0, minTemperature: 0, maxTemperature: 0, energy: 0 };
  const area = blocks.reduce((all, [x, y]) => all + Math.abs(x * y), 0);
  const { points, weights } = gradedRule(1, 4, 20);
  for (const [width, height] of blocks) {
    for (const [i, u] of points.entries()) {
      for (const [j, v] of points.entries()) {
        const [x, y, weight] = [u * width, v * height, weights[i] * weights[j] * Math.abs(width * height)];
        exact.meanTemperature += (weight * at(x, y)) / area;
        exact.energy += (weight * power ** 2 * Math.hypot(x, y) ** (2 * power - 2)) / 2;
        exact.maxTemperature = Math.max(exact.maxTemperature, at(x, y));
      }
    }
  }
  const degree = draw.pick(1, 2, 3);
  const patches =
    form === "region"
      ? [blockPatch([0, 0, 0], degree, 1, (u, v, w) => [u * (left + right) - left, v * up, w])]
      : blocks.map(([width, height]) => blockPatch([0, 0, 0], degree, 1, (u, v, w) => [u * width, v * height, w]));
  const sides = [`x < ${1e-9 - left}`, `x > ${right - 1e-9}`, `y > ${up - 1e-9}`, `y < ${1e-9 - down}`];
  const boundary = [
    { on: { where: sides.join(" or ") }, temperature: `hypot(x, y)^${power} * sin(${power} * (pi - atan2(y, -x)))` },
    { on: { region: `x > -1e-12 and y < 1e-9${form === "mixed" ? " and y > -1e-9" : ""}` }, temperature: 0 },
  ];
  const [x, y] = [-left * draw.size(0.03, 0.5), up * draw.size(0.03, 0.5)];
  return {
    model: planar ? flattened({ patches }) : { patches },
    setup: { physics: {}, boundary, measures: { probes: { p: planar ? [x, y] : [x, y, 0.5] } } },
    exact: { ...exact, "probes.p": at(x, y) },
  };
}
