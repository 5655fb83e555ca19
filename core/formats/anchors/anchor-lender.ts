import { InputError } from "../../base/errors.ts";
import { withPlace } from "../../base/place.ts";
import type { NamedFile } from "../../geometry/surfaces/types.ts";
import { type Pins, pinAnchors, placePins, readFaceList } from "./carry.ts";
import { readUncheckedAnchors, writeAnchors } from "./read-anchors.ts";

/** A member that has anchors of its own. Its files are read only when another member needs them. */
export interface Donor {
  surface(): Uint8Array;
  anchors(): NamedFile;
}

/** Gives a member without anchors those of the first donor whose face list is identical to its own. */
export class AnchorLender {
  readonly #unread: Donor[];
  readonly #donors = new Map<string, Donor>();
  readonly #pinned = new Map<Donor, { name: string; pins: Pins }>();

  constructor(donors: Donor[]) {
    this.#unread = donors.toReversed();
  }

  /** An anchors file for `surface`, under the name of the donor's. Undefined where no donor has its face list. */
  lend(surface: Uint8Array): NamedFile | undefined {
    const faces = readFaceList(surface);
    while (!this.#donors.has(faces.signature) && this.#unread.length > 0) this.#read(this.#unread.pop() as Donor);
    const donor = this.#donors.get(faces.signature);
    if (!donor) return undefined;
    const { name, pins } = this.#pinned.get(donor) ?? this.#pin(donor);
    return { name, bytes: new TextEncoder().encode(writeAnchors(placePins(pins, faces))) };
  }

  #read(donor: Donor): void {
    try {
      const { signature } = readFaceList(donor.surface());
      if (!this.#donors.has(signature)) this.#donors.set(signature, donor);
    } catch (error) {
      // The donor's own fit reports it.
      if (!(error instanceof InputError)) throw error;
    }
  }

  #pin(donor: Donor): { name: string; pins: Pins } {
    const { name, bytes } = donor.anchors();
    const pins = withPlace(name, () => pinAnchors(readUncheckedAnchors(bytes), readFaceList(donor.surface())));
    this.#pinned.set(donor, { name, pins });
    return { name, pins };
  }
}
