import { InputError } from "../../base/errors.ts";
import { withPlace } from "../../base/place.ts";
import { quote } from "../../base/text.ts";
import type { Box } from "../../geometry/primitives/box.ts";
import { formatVector } from "../../geometry/primitives/vector.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { MeasureRequest } from "../../physics/seam/problem.ts";
import { type AnyProblem, physicsOf } from "../../physics/table.ts";
import type { Probe } from "../../spaces/space.ts";
import { describePath, type KeyPath } from "../schema/faults.ts";
import type { Setup } from "../schema/schema.ts";
import type { Selector } from "../schema/selector-schema.ts";
import { type Placed, selectorsOf } from "./tests.ts";

/** A study's selectors and probes, resolved on one shape. */
export interface Selection {
  boundary: AnyProblem["boundary"];
  measures?: MeasureRequest;
  /** What each entry of the study's `boundary` takes, before later ones replace it. */
  selected: Face[][];
  warnings: string[];
}

/** The faces that one or more selectors take, each once. */
export function facesOf(on: Selector | Selector[], place: KeyPath, select: (placed: Placed) => Face[]): Face[] {
  const faces = selectorsOf(on, place).flatMap((placed) => withPlace(describePath(placed.path), () => select(placed)));
  return [...new Set(faces)];
}

/** Gives each face, in each group of conditions, to the last entry that takes it. */
function conditionsOn(entries: Setup["boundary"], groups: string[][], selected: Face[][]): AnyProblem["boundary"] {
  return groups.flatMap((keys) => {
    const own = entries.map((entry) =>
      Object.entries(entry).filter(([key, value]) => keys.includes(key) && value !== undefined),
    );
    const owners = new Map(
      selected.flatMap((faces, index) => (own[index].length > 0 ? faces.map((face) => [face, index] as const) : [])),
    );
    return own
      .map((values, index) => ({
        faces: selected[index].filter((face) => owners.get(face) === index).sort((a, b) => a - b),
        ...Object.fromEntries(values),
      }))
      .filter(({ faces }) => faces.length > 0);
  });
}

export function selectionOf(
  { physics, boundary, measures }: Setup,
  select: (placed: Placed) => Face[],
  probeAt: (name: string, point: number[]) => Probe,
): Omit<Selection, "warnings"> {
  const selected = boundary.map(({ on }, index) => facesOf(on, ["boundary", index, "on"], select));
  return {
    selected,
    boundary: conditionsOn(boundary, physicsOf(physics).conditionGroups, selected),
    measures: measures && {
      probes: Object.entries(measures.probes).map(([name, point]) =>
        withPlace(`measures.probes.${name}`, () => probeAt(name, point)),
      ),
      faces: Object.entries(measures.faces).map(([name, on]) => ({
        name,
        faces: facesOf(on, ["measures", "faces", name], select),
      })),
    },
  };
}

export const emptyRegion = (text: string, { low, high }: Box): InputError =>
  new InputError(
    `the region ${quote(text)} takes no part of the boundary, which lies within ${formatVector(low)} to ${formatVector(high)}. Check the units, and allow for rounding.`,
  );

export function checkCoordinates(point: number[], planar: boolean): void {
  if (planar && point.length === 3 && point[2] !== 0) throw new InputError("the model is planar. Give [x, y].");
  if (!planar && point.length < 3) throw new InputError("the model is not planar. Give [x, y, z].");
}
