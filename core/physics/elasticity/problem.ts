import type { Formula } from "../../base/field.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { FormulaKey } from "../seam/formulas.ts";
import { POSITIVE } from "../seam/formulas.ts";
import type { MaterialSettings } from "../seam/materials.ts";
import type { Problem } from "../seam/problem.ts";

/** An isotropic solid. A list has one formula for each body. */
export interface SolidSettings extends MaterialSettings {
  young?: Formula | Formula[];
  poisson?: Formula | Formula[];
  density?: Formula | Formula[];
  plane?: "stress" | "strain";
  thickness?: number;
}

export interface StressSettings extends SolidSettings {
  expansion?: Formula | Formula[];
  referenceTemperature?: Formula;
  gravity?: Formula[];
  bodyForce?: Formula[];
}

/** Small strains of a solid at rest: -div stress = bodyForce + density · gravity. */
export interface ElasticSettings extends StressSettings {
  temperature?: Formula;
}

export interface Supports {
  /** Of every component, or of the named ones. */
  displacement?: Formula | { x?: Formula; y?: Formula; z?: Formula };
  symmetry?: boolean;
}

/** A face with none is free. */
export interface ElasticConditions extends Supports {
  traction?: Formula[];
  /** Pushes inward. */
  pressure?: Formula;
  /** In total, spread evenly over the entry's faces. */
  force?: Formula[];
}

export type SolidProblem = Problem<SolidSettings, Supports>;
export type ElasticProblem = Problem<ElasticSettings, ElasticConditions>;

export const slidingFaces = ({ boundary }: Pick<SolidProblem, "boundary">): Face[] =>
  boundary.flatMap(({ faces, symmetry }) => (symmetry ? faces : []));

export const AXES = ["x", "y", "z"] as const;
export const MECHANICAL_CONDITIONS = ["displacement", "symmetry", "traction", "pressure", "force"] as const;

export const ELASTIC_FORMULAS = {
  young: { name: "Young's modulus", role: "material", demand: POSITIVE, byBody: true },
  poisson: {
    ...{ name: "Poisson ratio", role: "material", byBody: true },
    demand: { bound: -1, text: "above -1 and below 0.5" },
  },
  density: { name: "density", role: "material", demand: POSITIVE, byBody: true },
  expansion: { name: "expansion", role: "load", byBody: true },
  temperature: { name: "temperature", role: "load" },
  referenceTemperature: { name: "reference temperature", role: "load" },
  gravity: { name: "gravity", role: "load" },
  bodyForce: { name: "body force", role: "load" },
  displacement: { name: "displacement", role: "load" },
  traction: { name: "traction", role: "load" },
  pressure: { name: "pressure", role: "load" },
  force: { name: "force", role: "load" },
} satisfies Record<string, FormulaKey>;

/** The held value along each axis, where there is one. */
export const heldComponents = ({ displacement }: Supports): (Formula | undefined)[] =>
  AXES.map((axis) => (typeof displacement === "object" ? displacement[axis] : displacement));
