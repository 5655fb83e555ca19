import { InputError } from "../../base/errors.ts";
import { basisCount } from "../../geometry/splines/knots.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { Template } from "../../geometry/surfaces/types.ts";
import { type BlockMap, planInterior } from "../mapping/interior-map.ts";
import { type Layout, layOut } from "../template/boundary-layout.ts";
import { type BlockNet, numberNets, type QuadNet, quadNet } from "../template/control-nets.ts";
import { DEFAULT_FIT_DEGREE, type FitOptions, MAX_FIT_DEGREE, MAX_FIT_ELEMENTS } from "../template/options.ts";
import { curveFitter } from "./least-squares.ts";

/** All that depends on the template alone. Plain data, which can be sent to another thread. */
export interface FitPlan {
  layout: Layout;
  interfaces: [Face, Face][];
  /** Distinct control points of the whole volume. */
  pointCount: number;
  nets: BlockNet[];
  quads: QuadNet[];
  /** The least-squares matrix for each number of control points along a curve. */
  fitters: Map<number, Float64Array>;
  maps: BlockMap[];
}

function checkRange(name: string, value: number, most: number): void {
  if (!Number.isInteger(value) || value < 1 || value > most)
    throw new InputError(`the fit's ${name} must be a whole number from 1 to ${most}, not ${value}`);
}

export function planFit(template: Template, { degree = DEFAULT_FIT_DEGREE, elements }: FitOptions = {}): FitPlan {
  checkRange("degree", degree, MAX_FIT_DEGREE);
  if (elements !== undefined) checkRange("elements", elements, MAX_FIT_ELEMENTS);
  const { layout, interfaces } = layOut(template);
  const { nets, count } = numberNets(template, degree, elements);
  const quads = Array.from(layout.faces, (face) => quadNet(nets, face));
  const curves = new Map(quads.flatMap(({ axes }) => axes.map((axis) => [basisCount(axis), axis] as const)));
  const fitters = new Map([...curves].map(([size, axis]) => [size, curveFitter(axis)]));
  const maps = planInterior(template, layout, interfaces, quads);
  return { layout, interfaces, pointCount: count, nets, quads, fitters, maps };
}
