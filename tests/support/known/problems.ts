import { controlled } from "../control.ts";
import type { Known } from "./boxes.ts";
import { corner } from "./corners.ts";
import { drawOf } from "./draw.ts";
import { manufactured, quenched } from "./products.ts";
import { layered, nonlinear, shell } from "./profiles.ts";
import { chip, fin, heated } from "./series.ts";

const KINDS = [manufactured, chip, fin, heated, layered, shell, corner, nonlinear, manufactured, quenched];

/** Each figure's true error, on the scale that the manual gives for `accuracy`. */
function errorsOf({ exact }: Known, figures): [string, number][] {
  const range = exact.maxTemperature - exact.minTemperature;
  const flows = Object.keys(exact).filter((key) => key.endsWith("heatFlow"));
  const largest = Math.max((2 * exact.energy) / range, ...flows.map((key) => Math.abs(exact[key])));
  const scaleOf = (key: string) =>
    key === "energy" ? exact.energy : flows.includes(key) ? Math.max(Math.abs(exact[key]), largest / 20) : range;
  return Object.entries(exact).map(([key, value]) => {
    const found = key.split(".").reduce((part, name) => part[name], figures);
    return [key, Math.abs(found - value) / scaleOf(key)];
  });
}

/** Solves the problem of a seed. One in three is a member of a family, whose mesh is chosen on another. */
export function attempt(seed: number, wanted?: number) {
  const kind = KINDS[seed % KINDS.length];
  const accuracy = wanted ?? drawOf(-seed, 0).pick(0.03, 0.01, 0.01, 0.01, 0.003, 0.001);
  const solve = ({ model, setup }: Known, choice?) => controlled(model, { ...setup, accuracy }, { choice });
  const member = seed % 3 === 2;
  const known = kind(drawOf(seed, Number(member)));
  const { figures, warnings } = solve(known, member ? solve(kind(drawOf(seed, 0))).choice : undefined);
  const [figure, error] = errorsOf(known, figures).reduce((worst, each) => (each[1] <= worst[1] ? worst : each));
  const { estimatedError: estimate, dofs } = figures;
  return {
    seed,
    kind: kind.name,
    planar: known.model.planar,
    member,
    accuracy,
    error,
    estimate,
    figure,
    dofs,
    warnings,
  };
}
