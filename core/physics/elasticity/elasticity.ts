import type { Physics } from "../seam/physics.ts";
import { compareStress } from "./compare.ts";
import type { ElasticFigures } from "./figures.ts";
import { ELASTIC_FIGURES } from "./figures.ts";
import {
  formulasOf,
  gradientFaults,
  mechanicalFault,
  mechanicalFormulas,
  mechanicalKeys,
  stressFaults,
  stressFormulas,
  stressKeys,
  timeFaults,
} from "./keys.ts";
import { elasticOutputs } from "./outputs.ts";
import type { ElasticConditions, ElasticSettings } from "./problem.ts";
import { MECHANICAL_CONDITIONS, slidingFaces } from "./problem.ts";
import { ELASTIC_OBJECTIVES, solveStress } from "./solve.ts";

export const elasticity: Physics<ElasticSettings, ElasticConditions, ElasticFigures> = {
  keys: (kit) => ({
    settings: { ...stressKeys(kit), temperature: kit.formula.describe("A given temperature, for thermal strain") },
    conditions: mechanicalKeys(kit),
  }),
  defaults: {},
  conditionGroups: [[...MECHANICAL_CONDITIONS]],
  conditionFault: mechanicalFault,
  faults: (settings, _, context) => [
    ...stressFaults(settings, settings.temperature !== undefined),
    ...timeFaults(context, "elasticity"),
    ...(settings.temperature === undefined ? [] : gradientFaults(context, "thermal stress")),
  ],
  settingFormulas: (settings) => [...stressFormulas(settings), ...formulasOf(settings, ["temperature"])],
  conditionFormulas: mechanicalFormulas,
  heldFaces: () => [],
  slidingFaces,
  contacts: () => [],
  solve: solveStress,
  compare: compareStress,
  outputs: elasticOutputs,
  figures: ELASTIC_FIGURES,
  mainField: { name: "vonMises", label: "Von Mises stress", symbol: "σ", keys: { max: "maxVonMises" } },
  objectives: ELASTIC_OBJECTIVES,
};
