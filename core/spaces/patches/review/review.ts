import type { Field } from "../../../base/field.ts";
import { unchecked } from "../../../base/field.ts";
import { type Face, patchOf } from "../../../geometry/splines/model.ts";
import type { FaceField, ScalarEquation, ScalarLoading } from "../../scalar-system.ts";
import type { VectorEquation, VectorLoading } from "../../vector-system.ts";
import type { Diffusion } from "../assembly/integrands.ts";
import { type Grid, samplePlaces } from "../assembly/sampling.ts";
import { hostOf, type Workspace } from "../assembly/workspace.ts";

/** One coefficient of a problem, in a patch or on a face or piece of it. */
export interface Datum {
  role: "material" | "load" | "value";
  /** For messages. */
  name: string;
  field: Field;
  patch: number;
  face?: Face;
}

/** A reported field, with the problem that it solves. The arrays last only for the call. */
export interface Review {
  data: Datum[];
  components: Float64Array[];
  /** For each patch, what weighs the squared slopes in the energy. */
  stiffness: Diffusion[];
  /** Of a vector field: its form with itself, which may be far less than its squared slopes. */
  form?: number;
}

const inBodies = (role: Datum["role"], name: string, fields: (Field | Field[])[] = []): Datum[] =>
  fields.flatMap((each, patch) => [each].flat().map((field) => ({ role, name, field, patch })));

const onFaces = (workspace: Workspace, role: Datum["role"], name: string, terms: FaceField[]): Datum[] =>
  terms.map(({ face, field }) => ({ role, name, field, face, patch: patchOf(hostOf(workspace, face)) }));

/** What is constant over a whole patch or face is no trouble to any mesh. */
const varying = (workspace: Workspace, data: Datum[]): Datum[] =>
  data.filter(
    ({ field, face }) => field.constant === undefined || (face !== undefined && face !== hostOf(workspace, face)),
  );

export const scalarData = (workspace: Workspace, equation: ScalarEquation, loading: ScalarLoading): Datum[] =>
  varying(workspace, [
    ...inBodies("material", "conductivity", equation.diffusion),
    ...inBodies("load", "heat capacity", equation.mass),
    ...inBodies("load", "source", loading.source),
    ...onFaces(workspace, "load", "flux", loading.fluxes),
    ...onFaces(workspace, "load", "convection coefficient", equation.films),
    ...onFaces(
      workspace,
      "load",
      "ambient temperature",
      equation.films.map(({ face }, at) => ({ face, field: loading.ambients[at] })),
    ),
    ...onFaces(
      workspace,
      "value",
      "fixed temperature",
      equation.held.map((face, at) => ({ face, field: loading.values[at] })),
    ),
  ]);

export const vectorData = (workspace: Workspace, equation: VectorEquation, loading: VectorLoading): Datum[] =>
  varying(workspace, [
    ...inBodies("material", "stiffness", equation.mu),
    ...inBodies("material", "stiffness", equation.lambda),
    ...inBodies("load", "density", equation.density),
    ...inBodies("load", "body force", loading.body),
    ...inBodies("load", "thermal strain", loading.dilation),
    ...onFaces(workspace, "load", "traction", loading.tractions),
    ...onFaces(
      workspace,
      "value",
      "displacement",
      equation.held.flatMap(({ face }, at) => (loading.values[at] ? [{ face, field: loading.values[at] }] : [])),
    ),
  ]);

/** How a field varies with position alone: a solution that it depends on counts as zero, as does what is no number. */
export function sampleDatum({ team, shapes }: Workspace, patch: number, field: Field, grid: Grid): Float64Array {
  const values = new Float64Array(grid[0].length * grid[1].length * grid[2].length);
  team.scratch.frame(() => {
    const state = field.state && new Float64Array(values.length);
    unchecked(field).evaluate({ ...samplePlaces(team, shapes[patch], grid), state }, values);
  });
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) values[at] = 0;
  return values;
}
