import type { Formula } from "../../base/field.ts";
import type { SetupInput, StudyInput } from "./schema.ts";

type HeatObjective = "meanTemperature" | "energy" | "volume";

/** Programs read these keys of a `Setup` with these types, so wider values are only in an `AnySetup`. */
interface Narrowed {
  physics: Omit<SetupInput["physics"], "type" | "conductivity" | "source"> & {
    type?: "heat";
    conductivity?: Formula | Formula[];
    source?: Formula;
  };
  gradients?: HeatObjective[];
}

export type HeatSetup = Omit<SetupInput, keyof Narrowed> & Narrowed;

export type HeatStudy = Omit<StudyInput, keyof Narrowed | "optimize"> &
  Narrowed & { optimize?: Omit<NonNullable<StudyInput["optimize"]>, "objective"> & { objective: HeatObjective } };
