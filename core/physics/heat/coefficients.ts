import { InputError } from "../../base/errors.ts";
import type { Moment } from "../../base/expression/compile.ts";
import type { Field, Formula } from "../../base/field.ts";
import { combined, constantField, ONE, productOf, scaledField, stateField } from "../../base/field.ts";
import type { Triple } from "../../base/triple.ts";
import { mapTriple } from "../../base/triple.ts";
import type {
  Contact,
  FaceField,
  Flux,
  ScalarEquation,
  ScalarLoading,
  ScalarSystem,
} from "../../spaces/scalar-system.ts";
import { Floating } from "../../spaces/scalar-system.ts";
import type { Space } from "../../spaces/space.ts";
import { bodyFields, checkedField } from "../seam/formulas.ts";
import { propertyOf } from "../seam/materials.ts";
import type { HeatProblem } from "./problem.ts";
import { HEAT_DEFAULTS, HEAT_FORMULAS, isByDirection } from "./problem.ts";

/** In W / (m² K⁴). */
const STEFAN_BOLTZMANN = 5.670374419e-8;
/** A coarse mesh may undershoot; the tangent to T⁴ is taken no colder than this many kelvin. */
const COLDEST = 1;

/** Heat in a space's terms. The shape keeps its own unit of length, so coefficients are scaled to it. */
export type Posed = ScalarEquation & ScalarLoading;

const kelvinAtZero = ({ temperatureUnit }: HeatProblem): number => (temperatureUnit === "C" ? 273.15 : 0);

/** One value, or one along each of x, y and z, for each body, as the study gives it. */
export function conductivityOf(problem: HeatProblem, bodies: number, moment: Moment): (Field | Triple<Field>)[] {
  const given =
    propertyOf<"conductivity", HeatProblem["conductivity"]>(problem, "conductivity") ?? HEAT_DEFAULTS.conductivity;
  const fieldsOf = (formulas: Formula | Formula[]): Field[] =>
    bodyFields(formulas, HEAT_FORMULAS.conductivity, bodies, problem.parameters, moment);
  if (!isByDirection(given)) return fieldsOf(given);
  const [x, y, z] = [given.x, given.y, given.z ?? given.x].map(fieldsOf);
  return x.map((_, body) => [x[body], y[body], z[body]]);
}

/** Density times specific heat, for each body. */
export function capacityOf(problem: HeatProblem, bodies: number, time: number): Field[] {
  const [density, specificHeat] = (["density", "specificHeat"] as const).map((key) =>
    bodyFields(
      propertyOf<typeof key, Formula | Formula[]>(problem, key) ?? 1,
      HEAT_FORMULAS[key],
      bodies,
      problem.parameters,
      { time },
    ),
  );
  return density.map((field, body) => scaledField((problem.metres ?? 1) ** 3, productOf(field, specificHeat[body])));
}

/** Radiation by its tangent at the last temperature, which makes the iteration Newton's. */
function radiationFilm(
  emissivity: Field,
  ambient: Field,
  state: Float64Array | number,
  zero: number,
): { film: Field; ambient: Field } {
  const kelvin = (temperature: number): number => Math.max(COLDEST, temperature + zero);
  if (ambient.constant !== undefined && ambient.constant + zero < 0) {
    throw new InputError(
      `the ambient temperature of radiation, ${ambient.constant}, is below absolute zero. Check units.temperature`,
    );
  }
  const last = typeof state === "number" ? constantField(state) : stateField(state);
  return {
    film: combined(emissivity, last, (share, own) => 4 * STEFAN_BOLTZMANN * share * kelvin(own) ** 3),
    ambient: combined(
      ambient,
      last,
      (far, own) => 0.75 * kelvin(own) + (far + zero) ** 4 / (4 * kelvin(own) ** 3) - zero,
    ),
  };
}

function spreadPower(power: Field, area: number): Field {
  if (power.constant === undefined)
    throw new InputError("power is a total, so it cannot depend on x, y or z. Give a flux instead");
  return constantField(power.constant / area);
}

function contactsOf(
  { contacts, parameters, metres = 1 }: HeatProblem,
  bodies: number,
  { time }: Moment,
): Contact[] | undefined {
  return contacts?.map(({ between, resistance }) => {
    if (Math.max(...between) >= bodies) {
      throw new InputError(
        `physics.contacts: the patches or solids count from 0 to ${bodies - 1}, so there is no ${Math.max(...between)}`,
      );
    }
    const field = checkedField(resistance, HEAT_FORMULAS.resistance, parameters, { time });
    return { bodies: between, conductance: combined(constantField(metres ** 2), field, (area, value) => area / value) };
  });
}

/** Poses a problem's steady part at any time and temperature. */
export function heatPoser(space: Space, problem: HeatProblem): (moment: Moment) => Posed {
  const { source = HEAT_DEFAULTS.source, parameters, metres = 1, boundary } = problem;
  const { bodies } = space;
  if (!space.planar && isByDirection(problem.conductivity) && problem.conductivity.z === undefined) {
    throw new InputError("physics.conductivity: give z too, since the model is not planar");
  }
  const areas = boundary.map(({ faces, power }) =>
    power === undefined
      ? 0
      : space.integrateFaces(faces.map((face) => ({ face, field: ONE }))).reduce((sum, area) => sum + area),
  );
  const perLength = (field: Field): Field => scaledField(metres, field);
  const perArea = (field: Field): Field => scaledField(metres ** 2, field);
  return (moment) => {
    const { time, state = 0 } = moment;
    const compile = (formula: Formula, key: keyof typeof HEAT_FORMULAS): Field =>
      checkedField(formula, HEAT_FORMULAS[key], parameters, { time });
    const posed: Posed = {
      diffusion: conductivityOf(problem, bodies, moment).map((each) =>
        Array.isArray(each) ? mapTriple(each, perLength) : perLength(each),
      ),
      source: bodyFields(source, HEAT_FORMULAS.source, bodies, parameters, { time }).map((field) =>
        scaledField(metres ** 3, field),
      ),
      contacts: contactsOf(problem, bodies, moment),
      ...{ held: [], values: [], fluxes: [], films: [], ambients: [] },
    };
    for (const [index, { faces, temperature, flux, power, convection, radiation }] of boundary.entries()) {
      const onFaces = (field: Field): FaceField[] => faces.map((face) => ({ face, field }));
      const addFilm = (film: Field, ambient: Field): void => {
        posed.films.push(...onFaces(perArea(film)));
        posed.ambients.push(...faces.map(() => ambient));
      };
      if (temperature !== undefined) {
        posed.held.push(...faces);
        posed.values.push(...Array<Field>(faces.length).fill(compile(temperature, "temperature")));
      }
      if (flux !== undefined) posed.fluxes.push(...onFaces(perArea(compile(flux, "flux"))));
      if (power !== undefined)
        posed.fluxes.push(
          ...onFaces(spreadPower(compile(power, "power"), areas[index])).map(
            (each): Flux => ({ ...each, total: true }),
          ),
        );
      if (convection) addFilm(compile(convection.coefficient, "coefficient"), compile(convection.ambient, "ambient"));
      if (!radiation) continue;
      const tangent = radiationFilm(
        compile(radiation.emissivity, "emissivity"),
        compile(radiation.ambient, "ambient"),
        state,
        kelvinAtZero(problem),
      );
      addFilm(tangent.film, tangent.ambient);
    }
    return posed;
  };
}

export function assemble(space: Space, equation: ScalarEquation): ScalarSystem {
  try {
    return space.scalarSystem(equation);
  } catch (error) {
    if (!(error instanceof Floating)) throw error;
    throw new InputError(
      `the problem has no unique solution: ${error.part} has no fixed temperature and no convection; give one of its faces either`,
    );
  }
}
