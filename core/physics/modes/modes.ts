import type { OutputField } from "../../formats/results/output-field.ts";
import {
  formulasOf,
  gradientFaults,
  missing,
  solidFaults,
  solidKeys,
  supportFault,
  supportFormulas,
  supportKeys,
  timeFaults,
} from "../elasticity/keys.ts";
import type { Supports } from "../elasticity/problem.ts";
import { heldComponents, slidingFaces } from "../elasticity/problem.ts";
import { componentNames, vectorsAt } from "../elasticity/stress.ts";
import type { Physics } from "../seam/physics.ts";
import type { ModeFigures, ModeSettings } from "./solve.ts";
import { DEFAULT_COUNT, modeName, solveModes } from "./solve.ts";

const MOST_MODES = 100;

function modeOutputs(kept: string[]): OutputField[] {
  return Array.from({ length: MOST_MODES }, (_, index) => modeName(index)).flatMap((name): OutputField[] => {
    const names = componentNames(name).filter((component) => kept.includes(component));
    return names.length > 0
      ? [{ name, components: 3, type: "Float32", derive: (nodes) => vectorsAt(nodes, names) }]
      : [];
  });
}

export const modes: Physics<ModeSettings, Supports, ModeFigures> = {
  keys: (kit) => ({
    settings: {
      ...solidKeys(kit),
      count: kit.z.int().min(1).max(MOST_MODES).describe(`How many natural frequencies. By default ${DEFAULT_COUNT}`),
    },
    conditions: supportKeys(kit),
  }),
  defaults: {},
  conditionGroups: [["displacement", "symmetry"]],
  conditionFault: (supports) =>
    supports.displacement === undefined && supports.symmetry === undefined
      ? "give a displacement or symmetry."
      : supportFault(supports),
  faults: (settings, boundary, context) => [
    ...solidFaults(settings),
    ...missing(settings, "density", "vibration"),
    ...timeFaults(context, "modes"),
    ...gradientFaults(context, "natural frequencies"),
    ...boundary.flatMap((supports, index) =>
      heldComponents(supports).some((value) => typeof value === "number" && value !== 0)
        ? [
            {
              path: ["boundary", index, "displacement"],
              message: "the supports of a vibrating body stand still. Give 0.",
            },
          ]
        : [],
    ),
  ],
  settingFormulas: (settings) => formulasOf(settings, ["young", "poisson", "density"]),
  conditionFormulas: (supports) => supportFormulas(supports).map((use) => ({ ...use, role: "material" })),
  heldFaces: () => [],
  slidingFaces,
  contacts: () => [],
  solve: solveModes,
  compare: ({ figures: coarse }, { figures: fine }) => ({
    changes: Object.fromEntries(
      fine.frequencies.map((value, at) => [`frequencies.${at}`, Math.abs((coarse.frequencies[at] ?? 0) / value - 1)]),
    ),
    warnings: [],
  }),
  outputs: (_problem, _bodies, kept) => modeOutputs(kept),
  figures: [{ key: "firstFrequency", label: "First frequency", short: "first f" }],
  mainField: { name: modeName(0), label: "First mode", symbol: "f", keys: { max: "firstFrequency" } },
  objectives: {},
};
