import { compileExpression } from "../../../base/expression/compile.ts";
import { apply, type Expression } from "../../../base/expression/tree.ts";
import { mapTriple } from "../../../base/triple.ts";
import { endOf, normalAxisOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { outlineOf, SAME_PLACE } from "../assembly/piece-outline.ts";
import { hostOf, pieceOf, type Workspace } from "../assembly/workspace.ts";
import { type Crossings, findCrossings, type Window } from "./crossings.ts";
import { type Datum, sampleDatum } from "./review.ts";

/** The parameters over which a datum is used. */
export function windowOf(workspace: Workspace, { face }: Datum): Window {
  const [host, piece] = face === undefined ? [] : [hostOf(workspace, face), pieceOf(workspace, face)];
  return mapTriple([0, 1, 2], (direction): [number, number] => {
    if (host === undefined) return [0, 1];
    if (direction === normalAxisOf(host)) return [endOf(host), endOf(host)];
    return piece ? outlineOf(piece).extents[tangentAxesOf(host).indexOf(direction)] : [0, 1];
  });
}

function merged(all: Crossings[]): Crossings {
  const inner = (t: number): boolean => t > SAME_PLACE && t < 1 - SAME_PLACE;
  return {
    planes: mapTriple([0, 1, 2], (direction) => all.flatMap(({ planes }) => planes[direction]).filter(inner)),
    zones: all.flatMap(({ zones }) => zones),
  };
}

/** The border of the piece that a datum is on. */
export function borderOf(workspace: Workspace, datum: Datum): Crossings {
  const piece = datum.face === undefined ? undefined : pieceOf(workspace, datum.face);
  if (!piece) return merged([]);
  const { borders, oblique } = outlineOf(piece);
  const planes = mapTriple([0, 1, 2], (direction) => borders[tangentAxesOf(piece.face).indexOf(direction)] ?? []);
  return merged([{ planes, zones: oblique ? [windowOf(workspace, datum)] : [] }]);
}

/** For each datum, where the tests in its formula switch. A team call. */
export function switchesOf(workspace: Workspace, data: Datum[]): Crossings[] {
  const searches = new Map<string, { test: Expression; patch: number; window: Window }>();
  const keys = data.map((datum) =>
    (datum.field.switches ?? []).map((test) => {
      const search = { test, patch: datum.patch, window: windowOf(workspace, datum) };
      const key = JSON.stringify(search);
      searches.set(key, search);
      return key;
    }),
  );
  const tasks = [...searches];
  const search = (task: number): [string, Crossings] => {
    const [key, { test, patch, window }] = tasks[task];
    const level = compileExpression(test.kind === "operation" ? apply("-", ...test.operands) : test);
    return [key, findCrossings((grid) => sampleDatum(workspace, patch, level, grid), window)];
  };
  const found = new Map(tasks.length > 0 ? workspace.team.map(tasks.length, search) : []);
  return keys.map((own) => merged(own.map((key) => found.get(key) as Crossings)));
}
