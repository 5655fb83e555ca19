import { elasticity } from "./elasticity/elasticity.ts";
import { heat } from "./heat/heat.ts";
import { modes } from "./modes/modes.ts";
import type { FigureLabel, Physics } from "./seam/physics.ts";
import type { CommonFigures, Problem } from "./seam/problem.ts";
import { thermoelasticity } from "./thermoelasticity/thermoelasticity.ts";

/** Every physics, by its `type` in a study. The first is the default. */
const TABLE = { heat, elasticity, thermoelasticity, modes };

export type PhysicsType = keyof typeof TABLE;

type Member = (typeof TABLE)[PhysicsType];
type Merged<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** The keys of every physics together. A study is checked to use those of its own. */
export type AnySettings = Merged<Member["defaults"]>;
export type AnyConditions = Merged<Parameters<Member["conditionFault"]>[0]>;
export type AnyProblem = Problem<AnySettings, AnyConditions>;
export type AnyPhysics = Physics<AnySettings, AnyConditions, CommonFigures>;
export type FiguresOf<Type extends PhysicsType> = ReturnType<(typeof TABLE)[Type]["solve"]>[number]["figures"];

export const PHYSICS: Record<PhysicsType, AnyPhysics> = TABLE;
export const PHYSICS_TYPES = Object.keys(TABLE) as [PhysicsType, ...PhysicsType[]];

export const physicsOf = ({ type = PHYSICS_TYPES[0] }: { type?: string }): AnyPhysics => PHYSICS[type as PhysicsType];

/** The figures of every physics, each once. */
export const FIGURE_LABELS: FigureLabel[] = Object.values(PHYSICS)
  .flatMap(({ figures }) => figures)
  .filter(({ key }, index, all) => all.findIndex((other) => other.key === key) === index);

export const OBJECTIVES = [...new Set(Object.values(PHYSICS).flatMap(({ objectives }) => Object.keys(objectives)))];

/** The physics that gave a row: the first of those with the most figures in it. */
export function physicsOfRow(row: object): AnyPhysics {
  const matches = ({ figures }: AnyPhysics): number => figures.filter(({ key }) => key in row).length;
  return Object.values(PHYSICS).reduce((best, physics) => (matches(physics) > matches(best) ? physics : best));
}
