import { secondsSince } from "../../base/clock.ts";
import { InputError } from "../../base/errors.ts";
import type { Field } from "../../base/field.ts";
import { scaledField } from "../../base/field.ts";
import { lowestModes } from "../../numerics/eigenvalues/lowest-modes.ts";
import type { Fields, Space } from "../../spaces/space.ts";
import type { VectorSystem } from "../../spaces/vector-system.ts";
import { supportsOf } from "../elasticity/loads.ts";
import { lawOf, propertyFields } from "../elasticity/material.ts";
import type { SolidSettings, Supports } from "../elasticity/problem.ts";
import { freeMotions } from "../elasticity/rigid-motions.ts";
import { keptFields } from "../elasticity/solve.ts";
import { componentNames, lengthsAt } from "../elasticity/stress.ts";
import type { CommonFigures, Problem, Result, SolveOptions } from "../seam/problem.ts";

/** Free vibration: -div stress = (2π frequency)² density · u. */
export interface ModeSettings extends SolidSettings {
  count?: number;
}

export type ModeProblem = Problem<ModeSettings, Supports>;

export interface ModeFigures extends CommonFigures {
  /** In hertz, rising, with no rigid motions. */
  frequencies: number[];
  firstFrequency: number;
  /** How many were left out. */
  rigidMotions: number;
}

export const DEFAULT_COUNT = 6;
const DEFAULT_TOLERANCE = 1e-9;
/** Of the accuracy, what the eigenvalues may use up. */
const SHARE_OF_ACCURACY = 1e-4;

export const modeName = (index: number): string => `mode${index + 1}`;

/** Somewhat below the lowest value of a free beam, plate or block of this size, which is where a shift serves best. */
function shiftOf(space: Space, { thickness = 1 }: ModeProblem, mu: Field[], density: Field[]): number {
  const { volume } = space.facts;
  const mean = (of: (x: number, y: number, z: number) => number): number => {
    const field: Field = {
      smooth: true,
      evaluate: ({ x, y, z }, out) => out.set(out.map((_, at) => of(x[at], y[at], space.planar ? 0 : z[at]))),
    };
    return space.integrate(Array<Field>(space.bodies).fill(field)) / volume;
  };
  const [a, b, c] = [0, 1, 2].map((axis) => mean((...point) => point[axis]));
  const length = Math.sqrt(12 * mean((x, y, z) => (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2));
  const bulk = space.planar ? (volume / thickness / length ** 2) ** 2 : volume / length ** 3;
  return (5 * bulk * space.integrate(mu)) / (space.integrate(density) * length ** 2);
}

/** The components of each mode, scaled so that its largest displacement is 1. */
function shapesOf(space: Space, system: VectorSystem, fields: Float64Array[]): Result["fields"] {
  const scaled = system.vectors.create();
  const shapes = fields.map((field, index) => {
    const names = componentNames(modeName(index)).slice(0, space.planar ? 2 : 3);
    const named = (vector: Float64Array): Fields => {
      const components = system.componentsOf(vector);
      return Object.fromEntries(names.map((name, axis) => [name, components[axis]]));
    };
    const { value } = space.peakOf(named(field), (nodes) => lengthsAt(nodes, names));
    system.vectors.combine(scaled, system.vectors.clear(scaled), 1 / value, field);
    return keptFields(space, named(scaled));
  });
  return shapes.every((shape) => shape) ? Object.assign({}, ...shapes) : undefined;
}

function solveOne(space: Space, problem: ModeProblem, options: SolveOptions): Result<ModeFigures> {
  const start = performance.now();
  const { count = DEFAULT_COUNT, metres = 1 } = problem;
  const { lambda, mu } = lawOf(problem, space.bodies, space.planar);
  const density = propertyFields(problem, "density", space.bodies).map((field) => scaledField(metres ** 2, field));
  const { held, values } = supportsOf(problem, space.planar);
  if (values.some(({ constant }) => constant !== 0))
    throw new InputError("the supports of a vibrating body stand still, so each displacement must be 0");
  const rigidMotions = freeMotions(space, held).flat().length;
  const shift = rigidMotions > 0 ? shiftOf(space, problem, mu, density) : 0;
  const system = space.vectorSystem({ lambda, mu, density, held, ...(shift > 0 && { shift }) });
  const assemble = secondsSince(start);

  const { accuracy, tolerance = accuracy ? SHARE_OF_ACCURACY * accuracy : DEFAULT_TOLERANCE } = options;
  const pairs = lowestModes(system, count + rigidMotions, tolerance);
  const solve = secondsSince(start) - assemble;
  const [squares, shapes] = [pairs.values.slice(rigidMotions), pairs.fields.slice(rigidMotions)];
  if (squares.length === 0) throw new InputError("its supports leave this mesh nothing free to vibrate; raise refine");
  for (const [index, shape] of shapes.entries()) system.review({ tractions: [], values }, shape, squares[index]);
  const frequencies = squares.map((square) => Math.sqrt(Math.max(0, square - shift)) / (2 * Math.PI));
  const warnings = [...space.warnings];
  if (frequencies.length < count)
    warnings.push(`this mesh has only ${frequencies.length} of the ${count} modes asked for; raise refine`);
  const fields = options.field ? shapesOf(space, system, shapes) : undefined;
  const { iterations, residual } = pairs;
  return {
    figures: { ...space.facts, firstFrequency: frequencies[0], frequencies, rigidMotions, iterations, residual },
    ...{ warnings, ...(fields && { fields }) },
    seconds: { assemble, solve, total: secondsSince(start) },
  };
}

/** Loads do not change the modes, so every problem has the first one's. */
export function solveModes(space: Space, problems: ModeProblem[], options: SolveOptions): Result<ModeFigures>[] {
  const result = solveOne(space, problems[0], options);
  const free = { assemble: 0, solve: 0, total: 0 };
  return problems.map((_, index) => (index === 0 ? result : { ...result, seconds: free }));
}
