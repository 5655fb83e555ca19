import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import type { FitCache } from "../../fitting/pool/cache.ts";
import type { FitPool } from "../../fitting/pool/fit-pool.ts";
import { DEFAULT_FIT_DEGREE, type FitOptions } from "../../fitting/template/options.ts";
import { declaredMetres } from "../../formats/solids/cad-units.ts";
import { readSolid } from "../../formats/solids/read-solid.ts";
import { isSolidFile } from "../../formats/solids/sniff.ts";
import { readModel } from "../../formats/splines/read-model.ts";
import { readSurface } from "../../formats/surfaces/read-surface.ts";
import type { NamedFile } from "../../geometry/surfaces/types.ts";
import { type Case, filesOfCase } from "../cases/expand.ts";
import type { Study } from "../schema/schema.ts";
import { accuracyOf } from "../schema/schema.ts";
import { describeUnit, METRES, unitOf } from "../schema/units.ts";
import { usesCoordinates } from "../selection/tests.ts";
import type { AnyMember, SolidMember } from "./member.ts";
import { memberOf, SOLIDS } from "./member.ts";
import { FamilyRefused } from "./registry.ts";

/** One of a study's models as it is stored. A surface comes with its anchors and the template. */
export interface Source {
  bytes: Uint8Array;
  fitting?: { anchors: NamedFile; template: NamedFile };
}

export interface Supply {
  /** Errors do not name the file. */
  read(file: string): Promise<Source>;
  fits: Pick<FitPool, "fit" | "threads">;
  fitCache?: FitCache;
}

export const fitOptionsOf = ({ fit, discretization }: Study): FitOptions => ({
  degree: fit?.degree ?? Math.min(DEFAULT_FIT_DEGREE, discretization.degree ?? DEFAULT_FIT_DEGREE),
  elements: fit?.elements,
});

/** These are triangulated on threads of their own, while others are solved. */
const SOLID_FILES = /\.(ste?p|ige?s)$/im;

/** Reads or fits the models that cases are made from, and keeps the last few. */
export class Members {
  /** How many files are worth starting on before their turn. */
  readonly lookahead: number;
  readonly #study: Study;
  readonly #supply: Supply;
  readonly #kept: LRUCache<string, Promise<AnyMember>>;

  constructor(study: Study, supply: Supply) {
    this.#study = study;
    this.#supply = supply;
    this.lookahead =
      study.template === undefined && !SOLID_FILES.test([study.models].flat().join("\n")) ? 0 : supply.fits.threads;
    this.#kept = new LRUCache({ max: 2 + 2 * this.lookahead + [study.shape?.blend].flat().length });
  }

  get(file: string): Promise<AnyMember> {
    const member = this.#kept.get(file) ?? this.#load(file);
    this.#kept.set(file, member);
    // A fault shows when the file's turn comes.
    member.catch(() => {});
    return member;
  }

  /** The case's own model, and then those that are blended into it. */
  async basesOf(each: Case): Promise<AnyMember[]> {
    const files = filesOfCase(each);
    const pending = files.map((file) => this.get(file));
    const bases = [await pending[0]];
    for (let index = 1; index < files.length; index++) {
      const other = await pending[index].catch((error) => {
        throw error instanceof InputError ? new FamilyRefused(`shape.blend: ${files[index]}: ${error.message}`) : error;
      });
      if (other.family !== bases[0].family) {
        const cause = "their topology, degrees or knots differ. Blend members of one family";
        throw new FamilyRefused(`shape.blend: ${files[index]} is of another family than ${files[0]}: ${cause}`);
      }
      bases.push(other);
    }
    return bases;
  }

  async #load(file: string): Promise<AnyMember> {
    const { read, fits, fitCache } = this.#supply;
    const { bytes, fitting } = await read(file);
    if (!fitting) return isSolidFile(bytes) ? this.#readSolid(bytes) : memberOf(readModel(bytes));
    const { model, quality, seconds } = await fits.fit(
      { surface: bytes, ...fitting, options: fitOptionsOf(this.#study) },
      fitCache,
    );
    const surface = usesCoordinates(this.#study) ? readSurface(bytes) : undefined;
    return { ...memberOf(model), fit: { quality, seconds }, surface };
  }

  async #readSolid(bytes: Uint8Array): Promise<SolidMember> {
    const { units, unitFrom } = this.#study;
    const metres = units?.length && METRES[units.length];
    const own = unitFrom === undefined ? undefined : declaredMetres(bytes);
    if (own !== undefined && unitOf(own) !== units?.length) {
      throw new InputError(
        `it is in ${describeUnit(own)}, but ${unitFrom} is in ${units?.length}. Set units.length, and each file is converted`,
      );
    }
    const read = await readSolid(bytes, { metres, accuracy: accuracyOf(this.#study) });
    return { ...read, family: SOLIDS };
  }
}
