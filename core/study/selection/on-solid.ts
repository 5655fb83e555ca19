import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/text.ts";
import { boundingBox } from "../../geometry/primitives/box.ts";
import { cutSolid } from "../../geometry/regions/cut-solid.ts";
import type { Solid } from "../../geometry/solids/solid.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { Setup } from "../schema/schema.ts";
import type { Selector } from "../schema/selector-schema.ts";
import { checkCoordinates, emptyRegion, type Selection, selectionOf } from "./selection.ts";
import { parseTest, selectorsIn, testsOf } from "./tests.ts";

const LISTED = '"isofleet inspect" lists the faces.';

const isAll = (selector: Selector): boolean => typeof selector === "string" && /^all$/i.test(selector);

function bodiesNamed(name: string, { bodies }: Solid): number[] {
  const named = (same: (other: string) => boolean): number[] =>
    [...bodies.keys()].filter((body) => same(bodies[body].name ?? ""));
  const exact = named((other) => other === name);
  const found = exact.length > 0 ? exact : named((other) => other.toLowerCase() === name.toLowerCase());
  if (found.length > 0) return found;
  const names = [...new Set(bodies.flatMap((body) => body.name ?? []))].slice(0, 100);
  const remedy = names.length > 0 ? suggest(name, ["all", ...names]) : "Use all, region, face or colour.";
  throw new InputError(`no solid is named ${quote(name)}. ${remedy}`);
}

/** Resolves a study's selectors on a solid, which comes back with its faces split where regions divide them. */
export function selectOnSolid(setup: Setup, stored: Solid): Selection & { solid: Solid } {
  const selectors = selectorsIn(setup).map(({ selector }) => selector);
  const texts = [...new Set(testsOf(selectors, []).map(({ text }) => text))];
  const byBody = selectors.some((each) => (typeof each === "object" ? each.label !== undefined : !isAll(each)));
  const { solid, pieces } =
    texts.length > 0 || byBody ? cutSolid(stored, texts.map(parseTest)) : { solid: stored, pieces: [] };
  const exposed = [...new Set(solid.faceOf)].filter((face) => face >= 0).sort((a, b) => a - b);

  function taking(takes: (face: Face) => boolean, fault: () => InputError): Face[] {
    const faces = exposed.filter(takes);
    if (faces.length === 0) throw fault();
    return faces;
  }

  function select(selector: Selector): Face[] {
    if (isAll(selector)) return exposed;
    const keys = typeof selector === "object" ? selector : { label: selector };
    const [text, number, colour] = [keys.region ?? keys.where, keys.face, keys.colour?.toLowerCase()];
    if (text !== undefined) {
      const test = texts.indexOf(text);
      return taking(
        (face) => pieces[face].holds[test],
        () => emptyRegion(text, boundingBox(solid.vertices)),
      );
    }
    if (number !== undefined) {
      const cause = stored.faces.some((face) => face.number === number)
        ? "is covered by another solid"
        : "does not exist";
      return taking(
        (face) => solid.faces[face].number === number,
        () => new InputError(`face ${number} ${cause}. ${LISTED}`),
      );
    }
    if (colour !== undefined) {
      const colours = [...new Set(exposed.flatMap((face) => solid.faces[face].colour ?? []))].slice(0, 12);
      const remedy =
        colours.length > 0 ? `The model has ${colours.join(", ")}.` : "The model has no colours: use region or face.";
      return taking(
        (face) => solid.faces[face].colour?.toLowerCase() === colour,
        () => new InputError(`no face on the boundary has the colour ${colour}. ${remedy}`),
      );
    }
    if (keys.label === undefined) throw new InputError("this model has no patches. Use region, face or colour.");
    const bodies = bodiesNamed(String(keys.label), solid);
    return taking(
      (face) => bodies.includes(pieces[face].body),
      () => new InputError(`the solid ${quote(String(keys.label))} is covered all over by others.`),
    );
  }

  const selection = selectionOf(
    setup,
    ({ selector }) => select(selector),
    (name, point) => {
      checkCoordinates(point, false);
      return { name, patch: 0, at: [point[0], point[1], point[2]] };
    },
  );
  return { ...selection, solid, warnings: [] };
}
