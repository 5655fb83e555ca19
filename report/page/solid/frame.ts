import { BufferAttribute, BufferGeometry, LineBasicMaterial, LineSegments, Scene, Vector3 } from "three";
import type { PackedValues } from "../../data.ts";
import { unpackValues } from "./unpack.ts";

/** The diagonal of every body's geometry: large, since `toCreasedNormals` merges vertices to a fixed precision. */
const DIAGONAL = 1000;

/** A scene with a model's box centred on its origin, which keeps single precision enough for any units and place. */
export class Frame {
  readonly scene = new Scene();
  /** Along x, y and z, in the model's units. */
  readonly extent: Vector3;
  /** The geometry's lengths for one of the model's. */
  readonly zoom: number;
  readonly #centre: Vector3;

  constructor(points: PackedValues[]) {
    this.extent = new Vector3(...points.map(({ range: [low, high] }) => high - low));
    this.#centre = new Vector3(...points.map(({ range: [low, high] }) => (low + high) / 2));
    this.zoom = DIAGONAL / this.extent.length();
    this.scaleTo(this.extent.length());
  }

  /** Makes the model's length `unit` one unit of the scene. */
  scaleTo(unit: number): void {
    this.scene.scale.setScalar(1 / this.zoom / unit);
  }

  sceneSize(): Vector3 {
    return this.extent.clone().multiplyScalar(this.zoom * this.scene.scale.x);
  }

  /** Four numbers a point: x, y and z in the geometry, and room for a value. */
  verticesOf(points: PackedValues[]): Float32Array {
    const vertices = new Float32Array(4 * points[0].count);
    for (const [c, packed] of points.entries()) {
      const centre = this.#centre.getComponent(c);
      for (const [node, x] of unpackValues(packed).entries()) vertices[4 * node + c] = (x - centre) * this.zoom;
    }
    return vertices;
  }

  toModel(inScene: Vector3): Vector3 {
    return inScene
      .clone()
      .divideScalar(this.zoom * this.scene.scale.x)
      .add(this.#centre);
  }

  toScene(inModel: Vector3): Vector3 {
    return inModel
      .clone()
      .sub(this.#centre)
      .multiplyScalar(this.zoom * this.scene.scale.x);
  }
}

/** Gives a geometry these vertices, or those of them that `nodes` lists. Its other attributes stay. */
export function fill(geometry: BufferGeometry, vertices: Float32Array, nodes?: ArrayLike<number>): BufferGeometry {
  const values = new Float32Array(nodes?.length ?? vertices.length / 4);
  const positions = new Float32Array(3 * values.length);
  for (let at = 0; at < values.length; at++) {
    const start = 4 * (nodes ? nodes[at] : at);
    for (let c = 0; c < 3; c++) positions[3 * at + c] = vertices[start + c];
    values[at] = vertices[start + 3];
  }
  geometry.dispose();
  geometry.boundingSphere = null;
  return geometry
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("value", new BufferAttribute(values, 1));
}

export const darkLines = (opacity: number): LineSegments<BufferGeometry, LineBasicMaterial> =>
  new LineSegments(new BufferGeometry(), new LineBasicMaterial({ color: 0x101828, opacity, transparent: true }));
