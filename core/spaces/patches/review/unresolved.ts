import { totalOf } from "../../../base/total.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import { formatVector } from "../../../geometry/primitives/vector.ts";
import { compositeGaussRule, type GaussRule } from "../../../numerics/gauss.ts";
import { SAME_PLACE } from "../assembly/piece-outline.ts";
import { inBatches, sampleShape } from "../assembly/sampling.ts";
import { type Workspace, warn } from "../assembly/workspace.ts";
import type { PlanAxis } from "../plan/plan.ts";
import type { Crossings, Window } from "./crossings.ts";
import { borderOf, switchesOf, windowOf } from "./features.ts";
import { unresolvedShares } from "./oscillation.ts";
import { type Datum, sampleDatum } from "./review.ts";

/** An error in a load's total, or about this much from a jump, is worth a warning. */
const NOTICEABLE = 0.01;
/** So is this share of a datum's squares in what no element's polynomial follows. */
const MOST_MISSED = 0.1;
/** On a mesh with more elements, closer samples would cost too much to take on every model. */
const FEW_ELEMENTS = 512;
const LINES = 4;
const ZONE_CELLS = 12;

const REMEDY = "Remove discretization.refine, or give an accuracy, and the mesh is made to fit";

/** Gauss rules between the given ends along each direction. */
const rulesOver = (window: Window, ends: number[][], points: number[]): Triple<GaussRule> =>
  mapTriple(window, ([from, to], axis) => {
    if (from === to) return { points: Float64Array.of(from), weights: Float64Array.of(1) };
    const inner = ends[axis].filter((end) => end > from && end < to).sort((a, b) => a - b);
    return compositeGaussRule([from, ...inner, to], points[axis]);
  });

const cutsOf = ({ planes, zones }: Crossings): number[][] =>
  planes.map((own, axis) => [
    ...own,
    ...zones.flatMap(({ [axis]: [from, to] }) =>
      Array.from({ length: ZONE_CELLS + 1 }, (_, at) => from + ((to - from) * at) / ZONE_CELLS),
    ),
  ]);

/** A load's magnitude summed over its parameters: as the mesh samples it, and with cuts at its jumps too. */
function loadTotals(workspace: Workspace, datum: Datum, jumps: Crossings): number[] {
  const { axes } = workspace.layouts[datum.patch];
  return [[[], [], []], cutsOf(jumps)].map((cuts) => {
    const ends = axes.map(({ breaks }, axis) => [...breaks, ...cuts[axis]]);
    const [u, v, w] = rulesOver(
      windowOf(workspace, datum),
      ends,
      axes.map(({ degree }) => degree + 1),
    );
    let sum = 0;
    inBatches(workspace.team, [u.points, v.points, w.points], 2, (batch, first) => {
      sampleDatum(workspace, datum.patch, datum.field, batch).forEach((value, at) => {
        const line = Math.floor(at / u.points.length);
        const across = v.weights[line % v.points.length] * w.weights[first + Math.floor(line / v.points.length)];
        sum += Math.abs(value) * u.weights[at % u.points.length] * across;
      });
    });
    return sum;
  });
}

const widestIn = ({ breaks }: PlanAxis, [from, to]: [number, number]): number =>
  breaks.reduce(
    (most, end, at) => (at > 0 && end >= from && breaks[at - 1] <= to ? Math.max(most, end - breaks[at - 1]) : most),
    0,
  );

const kinksAt = ({ knots, degree }: PlanAxis, t: number): boolean =>
  knots.filter((knot) => Math.abs(knot - t) <= 2 * SAME_PLACE).length >= degree;

/** Boxes around the crossings at which the splines cannot kink, with the width of the elements there. */
function strayCrossings(workspace: Workspace, datum: Datum, { planes, zones }: Crossings): [Window, number][] {
  const { axes } = workspace.layouts[datum.patch];
  const whole = windowOf(workspace, datum);
  const stray = planes.flatMap((own, axis) =>
    own
      .filter((t) => !kinksAt(axes[axis], t))
      .map((t): [Window, number] => [
        whole.with(axis, [t - SAME_PLACE, t + SAME_PLACE]) as Window,
        widestIn(axes[axis], [t, t]),
      ]),
  );
  const widthIn = (zone: Window): number =>
    Math.min(...zone.map((stretch, axis) => (stretch[0] === stretch[1] ? 1 : widestIn(axes[axis], stretch))));
  return [...stray, ...zones.map((zone): [Window, number] => [zone, widthIn(zone)])];
}

/** The first box in which a datum jumps by enough, inside elements wide enough, to matter. */
function strayJump(workspace: Workspace, datum: Datum, jumps: Crossings): Window | undefined {
  const cuts = cutsOf(jumps);
  return strayCrossings(workspace, datum, jumps).find(([box, width]) => {
    const grid = mapTriple(rulesOver(box, cuts, [1, 1, 1]), ({ points }) => points);
    const values = sampleDatum(workspace, datum.patch, datum.field, grid);
    const strides = [1, grid[0].length, grid[0].length * grid[1].length];
    const across = [0, 1, 2].filter((axis) => box[axis][1] - box[axis][0] < 3 * SAME_PLACE && grid[axis].length > 1);
    return values.some((value, at) =>
      (across.length > 0 ? across : [0, 1, 2]).some((axis) => {
        const before = Math.floor(at / strides[axis]) % grid[axis].length > 0 ? values[at - strides[axis]] : value;
        return width * Math.abs(value - before) > NOTICEABLE * Math.max(Math.abs(value), Math.abs(before));
      }),
    );
  })?.[0];
}

function middleOf({ team, shapes }: Workspace, { patch }: Datum, box: Window): string {
  const grid = mapTriple(box, ([from, to]) => Float64Array.of((from + to) / 2));
  return team.scratch.frame(() => {
    const { x, y, z } = sampleShape(team, shapes[patch], grid).points();
    return formatVector([x[0], y[0], z[0]]);
  });
}

function jumpWarnings(workspace: Workspace, data: Datum[]): Map<string, string> {
  const jumps = switchesOf(workspace, data);
  const found = workspace.team.map(data.length, (task): { totals?: number[]; text?: string } => {
    const datum = data[task];
    if (datum.role === "load")
      return datum.field.switches?.length ? { totals: loadTotals(workspace, datum, jumps[task]) } : {};
    const border = datum.role === "value" ? strayCrossings(workspace, datum, borderOf(workspace, datum)) : [];
    const edge = border.find(([, width]) => width > NOTICEABLE)?.[0];
    if (edge)
      return {
        text: `the region with a ${datum.name} near ${middleOf(workspace, datum, edge)} ends inside elements, so the mesh holds it only roughly`,
      };
    const box = strayJump(workspace, datum, jumps[task]);
    return {
      text:
        box &&
        `the ${datum.name} jumps inside elements near ${middleOf(workspace, datum, box)}, which the mesh cannot resolve`,
    };
  });
  const texts = new Map<string, string>();
  for (const name of new Set(data.map((datum) => datum.name))) {
    const own = found.filter((_, at) => data[at].name === name);
    const [sampled, whole] = [0, 1].map((which) => totalOf(own.map(({ totals }) => totals?.[which] ?? 0)));
    const text = own.find((each) => each.text)?.text;
    if (text) texts.set(name, text);
    else if (Math.abs(sampled - whole) > NOTICEABLE * whole) {
      const share = Number(((100 * sampled) / whole).toPrecision(3));
      texts.set(
        name,
        `the ${name} jumps inside elements that are too coarse to resolve it, and they take in about ${share}% of it`,
      );
    }
  }
  return texts;
}

/** On a mesh that the user has fixed, warns of data that it plainly cannot follow. A team call. */
export function warnOfUnresolved(workspace: Workspace, data: Datum[]): void {
  const { layouts } = workspace;
  const jumping = data.filter(
    ({ field, role, face }) => field.switches?.length || (role === "value" && Number(face) >= 6 * layouts.length),
  );
  const texts = jumping.length > 0 ? jumpWarnings(workspace, jumping) : new Map<string, string>();
  const elements = totalOf(
    layouts.map(({ axes }) => axes.reduce((count, { breaks }) => count * (breaks.length - 1), 1)),
  );
  const smooth = data.filter(
    ({ field, name }) => field.constant === undefined && !texts.has(name) && !field.switches?.length,
  );
  const probed = elements < FEW_ELEMENTS ? smooth : [];
  const missed = new Map<string, number>();
  unresolvedShares(
    workspace,
    probed,
    (patch) => layouts[patch].axes,
    LINES,
    ({ squares }) => squares,
  ).forEach((shares, at) => {
    const { name } = probed[at];
    missed.set(name, (missed.get(name) ?? 0) + Math.max(...shares.map(totalOf)));
  });
  for (const [name, share] of missed)
    if (share > MOST_MISSED) texts.set(name, `the ${name} varies too sharply for the mesh to resolve`);
  for (const text of texts.values()) warn(workspace, `${text}. ${REMEDY}`);
}
