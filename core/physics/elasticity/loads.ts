import { InputError } from "../../base/errors.ts";
import type { Field, Formula } from "../../base/field.ts";
import { combined, ONE, productOf, scaledField, sumOf, ZERO } from "../../base/field.ts";
import type { Triple } from "../../base/triple.ts";
import { mapTriple } from "../../base/triple.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { Space } from "../../spaces/space.ts";
import type { Direction, FaceDirection, VectorLoading } from "../../spaces/vector-system.ts";
import { checkedField } from "../seam/formulas.ts";
import { propertyFields } from "./material.ts";
import type { ElasticProblem, SolidProblem } from "./problem.ts";
import { ELASTIC_FORMULAS, heldComponents } from "./problem.ts";

export const areaOf = (space: Space, faces: Face[]): number =>
  space.integrateFaces(faces.map((face) => ({ face, field: ONE }))).reduce((sum, area) => sum + area, 0);

/** The held directions, and their values. */
export function supportsOf(problem: SolidProblem, planar: boolean): { held: FaceDirection[]; values: Field[] } {
  if (problem.plane && !planar) throw new InputError("physics.plane is for planar models, and this is a solid");
  const [held, values]: [FaceDirection[], Field[]] = [[], []];
  for (const entry of problem.boundary) {
    const hold = (direction: Direction, field: Field): void => {
      for (const face of entry.faces) {
        held.push({ face, direction });
        values.push(field);
      }
    };
    if (entry.symmetry) hold("normal", ZERO);
    heldComponents(entry).forEach((formula, axis) => {
      if (formula === undefined) return;
      const field = checkedField(formula, ELASTIC_FORMULAS.displacement, problem.parameters);
      if (axis < 2 || !planar) hold(axis as Direction, field);
      else if (typeof entry.displacement === "object" && field.constant !== 0)
        throw new InputError("a planar model has no displacement along z; give x and y");
    });
  }
  return { held, values };
}

function vectorOf(
  formulas: Formula[] | undefined,
  key: "gravity" | "bodyForce" | "traction" | "force",
  { parameters }: ElasticProblem,
  planar: boolean,
): Triple<Field> {
  if (!formulas) return [ZERO, ZERO, ZERO];
  const [x, y, z] = formulas.map((formula) => checkedField(formula, ELASTIC_FORMULAS[key], parameters));
  if (planar && z && z.constant !== 0) throw new InputError(`the model is planar, so give ${key} as [x, y]`);
  if (!planar && !z) throw new InputError(`the model is a solid, so give ${key} as [x, y, z]`);
  return [x, y, z ?? ZERO];
}

function bodyLoads(space: Space, problem: ElasticProblem): Triple<Field>[] | undefined {
  const { gravity, bodyForce, metres = 1 } = problem;
  if (!gravity && !bodyForce) return undefined;
  const acceleration = vectorOf(gravity, "gravity", problem, space.planar);
  const force = vectorOf(bodyForce, "bodyForce", problem, space.planar);
  const densities = gravity ? propertyFields(problem, "density", space.bodies) : Array<Field>(space.bodies).fill(ZERO);
  return densities.map((density) =>
    mapTriple(acceleration, (along, axis) =>
      scaledField(metres, sumOf(along.constant === 0 ? ZERO : productOf(density, along), force[axis])),
    ),
  );
}

function surfaceLoads(space: Space, problem: ElasticProblem): VectorLoading["tractions"] {
  const { parameters, metres = 1 } = problem;
  return problem.boundary.flatMap(({ faces, traction, pressure, force }, spread) => {
    const onFaces = (field: Field, direction: Direction | number): VectorLoading["tractions"] =>
      field.constant === 0 ? [] : faces.map((face) => ({ face, direction: direction as Direction, field }));
    const loads = vectorOf(traction, "traction", problem, space.planar).flatMap(onFaces);
    if (pressure !== undefined)
      loads.push(...onFaces(scaledField(-1, checkedField(pressure, ELASTIC_FORMULAS.pressure, parameters)), "normal"));
    if (!force) return loads;
    const totals = vectorOf(force, "force", problem, space.planar);
    if (totals.some(({ constant }) => constant === undefined))
      throw new InputError("a force is a total, so it cannot depend on x, y or z; give a traction");
    const area = areaOf(space, faces) * metres ** 2;
    if (!(area > 0)) throw new InputError("a force is given on faces with no area, or that later entries all take");
    const shares = totals.flatMap((total, axis) => onFaces(scaledField(1 / area, total), axis));
    return [...loads, ...shares.map((share) => ({ ...share, spread }))];
  });
}

/** Coordinates and displacements stay in the model's unit and stresses in pascals, so forces are per square unit. */
export const forcesOf = (space: Space, problem: ElasticProblem): VectorLoading => ({
  body: bodyLoads(space, problem),
  tractions: surfaceLoads(space, problem),
  values: supportsOf(problem, space.planar).values,
});

/** For each body, or nothing where there is no temperature. A solved one takes the place of the problem's. */
export function thermalStrainOf(problem: ElasticProblem, bodies: number, solved?: Field): Field[] | undefined {
  const { temperature, referenceTemperature = 0, parameters } = problem;
  const given =
    temperature === undefined ? undefined : checkedField(temperature, ELASTIC_FORMULAS.temperature, parameters);
  const field = solved ?? given;
  if (!field) return undefined;
  const reference = checkedField(referenceTemperature, ELASTIC_FORMULAS.referenceTemperature, parameters);
  const rise = combined(field, reference, (value, level) => value - level);
  return propertyFields(problem, "expansion", bodies).map((expansion) => productOf(expansion, rise));
}
