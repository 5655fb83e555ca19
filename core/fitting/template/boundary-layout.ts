import { endOf, type Face, normalAxisOf, tangentAxesOf } from "../../geometry/splines/model.ts";
import { outwardSign } from "../../geometry/splines/net.ts";
import type { Template } from "../../geometry/surfaces/types.ts";

/**
 * The template's boundary as quadrilaterals. Half-edge `4 * quad + k` runs from the quad's corner k to the next,
 * anticlockwise seen from outside, so that its quad lies on its left.
 */
export interface Layout {
  /** The block's face that each quad is. */
  faces: Int32Array;
  /** The node at which each half-edge starts. */
  origins: Int32Array;
  /** The half-edge that runs the other way. */
  twins: Int32Array;
}

export const nextEdge = (edge: number): number => (edge & ~3) | ((edge + 1) & 3);
export const previousEdge = (edge: number): number => (edge & ~3) | ((edge + 3) & 3);

const VTK_CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

/** Bit `axis` of a corner tells at which end of that direction it lies. */
export const nodeAt = ({ blocks }: Template, block: number, corner: number): number =>
  blocks[8 * block + VTK_CORNERS[corner]];

/** The directions of a face, in the order whose cross product points out of the block. */
export function outwardAxes(face: Face): [number, number] {
  const [first, second] = tangentAxesOf(face);
  return outwardSign(face) > 0 ? [first, second] : [second, first];
}

function nodesOf(template: Template, face: Face): number[] {
  const [s, t] = outwardAxes(face).map((axis) => 1 << axis);
  const start = endOf(face) << normalAxisOf(face);
  return [0, s, s | t, t].map((step) => nodeAt(template, Math.floor(face / 6), start | step));
}

export function layOut(template: Template): { layout: Layout; interfaces: [Face, Face][] } {
  const unpaired = new Map<string, Face>();
  const interfaces: [Face, Face][] = [];
  for (let face = 0; face < (6 * template.blocks.length) / 8; face++) {
    const key = nodesOf(template, face).sort().join();
    const other = unpaired.get(key);
    if (other === undefined) unpaired.set(key, face);
    else {
      interfaces.push([other, face]);
      unpaired.delete(key);
    }
  }
  const faces = Int32Array.from(unpaired.values());
  const origins = Int32Array.from([...faces].flatMap((face) => nodesOf(template, face)));
  const edges = new Map(Array.from(origins, (node, edge) => [`${node},${origins[nextEdge(edge)]}`, edge]));
  const twins = origins.map((node, edge) => edges.get(`${origins[nextEdge(edge)]},${node}`) ?? -1);
  return { layout: { faces, origins, twins }, interfaces };
}

/** One half-edge of each pair. */
export const edgesOf = ({ twins }: Layout): number[] => [...twins.keys()].filter((edge) => edge < twins[edge]);

/** Nodes are named as in the files, from 1. */
export const describeEdge = ({ origins }: Layout, edge: number): string =>
  `nodes ${origins[edge] + 1} and ${origins[nextEdge(edge)] + 1}`;
