import { patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import type { PlanSpec } from "./spec.ts";

export interface ClassMember {
  /** Direction `direction % 3` of patch `Math.floor(direction / 3)`. */
  direction: number;
  /** Whether it runs against the first member. */
  reversed: boolean;
}

/** Directions of patches that interfaces tie together, so that they must have the same knots. */
export interface DirectionClass {
  members: ClassMember[];
  /** Whether a chain of interfaces leads back to a member the other way round, so that knots must be symmetric. */
  mirrored: boolean;
}

export function directionClasses({ model, topology }: Pick<PlanSpec, "model" | "topology">): DirectionClass[] {
  const links = Array.from({ length: 3 * model.patches.length }, (): ClassMember[] => []);
  for (const { faces, swapped, reversed } of topology.interfaces) {
    const [own, other] = faces.map((face) => tangentAxesOf(face).map((axis) => 3 * patchOf(face) + axis));
    own.forEach((direction, along) => {
      const partner = other[swapped ? 1 - along : along];
      links[direction].push({ direction: partner, reversed: reversed[along] });
      links[partner].push({ direction, reversed: reversed[along] });
    });
  }
  const senses = new Map<number, boolean>();
  return links.flatMap((_, first) => {
    if (senses.has(first)) return [];
    const found: DirectionClass = { members: [{ direction: first, reversed: false }], mirrored: false };
    senses.set(first, false);
    for (const member of found.members) {
      for (const link of links[member.direction]) {
        const reversed = member.reversed !== link.reversed;
        if (!senses.has(link.direction)) {
          senses.set(link.direction, reversed);
          found.members.push({ direction: link.direction, reversed });
        } else if (senses.get(link.direction) !== reversed) found.mirrored = true;
      }
    }
    return [found];
  });
}
