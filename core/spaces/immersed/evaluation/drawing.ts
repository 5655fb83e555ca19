import type { NodalField, NodeMesh } from "../../../formats/results/node-mesh.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { TripleIndex } from "../../../geometry/surfaces/triple-index.ts";
import type { Piece } from "../cutting/cell.ts";
import { toWorld } from "../grid/frame.ts";
import type { Mesh } from "../integration/sampler.ts";
import { Sampler } from "../integration/sampler.ts";
import { POINT } from "../integration/tables.ts";
import { writeGradients } from "./nodes.ts";

/** As a share of the size: nodes that round to the same multiple of this are one. */
const GRAIN = 1e-7;
/** A node belongs to a piece with this much of its cell where it can, since slopes on slivers are rough. */
const SOUND = 0.02;
/** A cell that is this full is drawn. */
const FULL = 0.999;
/** In VTK's order, with a bit for each axis. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

/** The surface as the cells cut it, and the cells inside. Each node takes its values from one leaf. */
export class Drawing {
  readonly nodeMesh: NodeMesh;
  readonly #mesh: Mesh;
  /** In the grid's coordinates. */
  readonly #places: number[] = [];
  readonly #runs: { leaf: number; first: number; end: number }[] = [];

  constructor(mesh: Mesh) {
    const { tree, basis } = mesh;
    const { xyz, starts } = tree.polygons;
    this.#mesh = mesh;
    const places = this.#places;
    const [bodies, triangles, hexahedra]: number[][] = [[], [], []];
    const grain = GRAIN * tree.grid.skin.size;
    const table = new TripleIndex();
    const rank = ({ cell, volume }: Piece): number => 2 * cell.body + (volume < SOUND ? 1 : 0);
    const pieces = basis.leaves.toSorted((a, b) => rank(a) - rank(b));
    const room = new Map<number, number>();
    for (const { cell, first, end } of pieces)
      room.set(cell.body, (room.get(cell.body) ?? 0) + 8 + (starts[end] - starts[first]) / 3);
    let [body, base] = [-1, 0];
    const nodeAt = (x: number, y: number, z: number): number => {
      const node = base + table.add(Math.round(x / grain), Math.round(y / grain), Math.round(z / grain));
      if (node < bodies.length) return node;
      places.push(x, y, z);
      return bodies.push(body) - 1;
    };
    for (const piece of pieces) {
      const { low, high } = piece.cell;
      const first = bodies.length;
      if (piece.cell.body !== body) {
        [body, base] = [piece.cell.body, first];
        table.reset(room.get(body) as number);
      }
      for (let polygon = piece.first; polygon < piece.end; polygon++) {
        const ring: number[] = [];
        for (let at = starts[polygon]; at < starts[polygon + 1]; at += 3) {
          const node = nodeAt(xyz[at], xyz[at + 1], xyz[at + 2]);
          if (!ring.includes(node)) ring.push(node);
        }
        for (let at = 2; at < ring.length; at++) triangles.push(ring[0], ring[at - 1], ring[at]);
      }
      for (const corner of piece.volume > FULL ? CORNERS : [])
        hexahedra.push(
          nodeAt((corner & 1 ? high : low)[0], (corner & 2 ? high : low)[1], (corner & 4 ? high : low)[2]),
        );
      if (bodies.length > first) this.#runs.push({ leaf: basis.leafOf[piece.id], first, end: bodies.length });
    }
    const points = new Float64Array(places.length);
    for (let at = 0; at < places.length; at += 3)
      points.set(toWorld(tree.grid.frame, places.slice(at, at + 3) as Vector), at);
    const [a, b, c] = [bodies, triangles, hexahedra].map((list) => Int32Array.from(list));
    this.nodeMesh = { points, bodies: a, triangles: b, hexahedra: c };
  }

  /** On this thread alone. */
  valuesOf(field: Float64Array): NodalField {
    const count = this.nodeMesh.bodies.length;
    const [values, gradients] = [new Float64Array(count), new Float32Array(3 * count)];
    const sampler = new Sampler(this.#mesh);
    for (const { leaf, first, end } of this.#runs) {
      const { low, size } = sampler.selectLeaf(leaf).cell;
      const points = sampler.listOf(end - first);
      for (let node = first; node < end; node++)
        for (let axis = 0; axis < 3; axis++)
          points.data[POINT * (node - first) + axis] = (this.#places[3 * node + axis] - low[axis]) / size[axis];
      sampler.valuesOf(field, points, values.subarray(first, end));
      writeGradients(sampler, field, points, gradients, 3 * first);
    }
    return { values, gradients };
  }
}
