import {
  BufferAttribute,
  BufferGeometry,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  Plane,
  type Raycaster,
  Scene,
  Vector3,
} from "three";
import { toCreasedNormals } from "three/addons/utils/BufferGeometryUtils.js";
import type { Range, SampledField } from "../../data.ts";
import { fieldMaterial } from "./colours.ts";
import { type Cut, correlationAlong, outlineOf, type Solid, sectionOf, surfaceOf, unpackSolid } from "./mesh.ts";

/** The diagonal of every body's geometry: large, since `toCreasedNormals` merges vertices to a fixed precision. */
const DIAGONAL = 1000;
const CREASE = Math.PI / 5;

const darkLines = (opacity: number): LineSegments<BufferGeometry, LineBasicMaterial> =>
  new LineSegments(new BufferGeometry(), new LineBasicMaterial({ color: 0x101828, opacity, transparent: true }));

/** One member in a scene of its own, centred on the origin. */
export class Body {
  readonly scene = new Scene();
  /** Along x, y and z, in the model's units. */
  readonly extent: Vector3;
  readonly #range: Range;
  readonly #solid: Solid;
  readonly #size: Vector3;
  readonly #surface = new Mesh(new BufferGeometry(), fieldMaterial(1));
  // Unshaded, so that its colours are those of the legend.
  readonly #section = new Mesh(new BufferGeometry(), fieldMaterial(0));
  readonly #rims = darkLines(0.28);
  readonly #outline = darkLines(0.7);
  readonly #triangles: Float32Array;
  #cut?: Cut;

  constructor(field: SampledField) {
    this.#range = field.ranges[3];
    this.#solid = unpackSolid(field);
    this.extent = new Vector3(...field.ranges.slice(0, 3).map(([low, high]) => high - low));
    this.#size = this.extent.clone().setLength(DIAGONAL);
    const { triangles, rims } = surfaceOf(this.#solid);
    this.#triangles = triangles;
    this.#surface.geometry = toCreasedNormals(this.#geometryOf(triangles), CREASE);
    this.#rims.geometry = this.#geometryOf(rims);
    this.scene.add(this.#surface, this.#section, this.#rims, this.#outline);
  }

  /** Makes the model's length `unit` one unit of the scene. */
  scaleTo(unit: number): void {
    this.scene.scale.setScalar(this.extent.length() / DIAGONAL / unit);
  }

  sceneSize(): Vector3 {
    return this.#size.clone().multiply(this.scene.scale);
  }

  colourBy([low, high]: Range): void {
    const levels = this.#range.map((value) => (value - low) / (high - low));
    for (const { material } of [this.#surface, this.#section]) material.uniforms.levels.value.fromArray(levels);
  }

  /** Takes away the part on the side of `eye`, so that the cut always faces it. */
  cut(cut: Cut | undefined, eye: Vector3): void {
    const planes: Plane[] = [];
    if (cut) {
      const offset = (cut.place - 0.5) * this.#size.getComponent(cut.axis) * this.scene.scale.x;
      const plane = new Plane(new Vector3().setComponent(cut.axis, -1), offset);
      planes.push(eye.getComponent(cut.axis) < 0 ? plane.negate() : plane);
    }
    this.#surface.material.clippingPlanes = planes;
    this.#rims.material.clippingPlanes = planes;
    if (cut?.axis === this.#cut?.axis && cut?.place === this.#cut?.place) return;
    this.#cut = cut;
    for (const part of [this.#section, this.#outline]) part.geometry.dispose();
    this.#section.geometry = this.#geometryOf(cut && sectionOf(this.#solid, cut));
    this.#outline.geometry = this.#geometryOf(cut && outlineOf(this.#triangles, cut));
  }

  /** The x, y, z and value of what the ray sees first, as shares of their ranges. */
  probe(ray: Raycaster): number[] | undefined {
    const [plane] = this.#surface.material.clippingPlanes ?? [];
    const hit = ray
      .intersectObjects([this.#section, this.#surface])
      .find(({ object, point }) => object === this.#section || !plane || plane.distanceToPoint(point) >= 0);
    if (!hit?.face || !hit.barycoord) return undefined;
    const { a, b, c } = hit.face;
    const fieldValues = (hit.object as Mesh).geometry.getAttribute("value") as BufferAttribute;
    const level = new Vector3(...[a, b, c].map((vertex) => fieldValues.getX(vertex))).dot(hit.barycoord);
    const place = this.scene.worldToLocal(hit.point).divide(this.#size).addScalar(0.5);
    return [...place, level];
  }

  /** Whether the surface shows so little of the field's range that the body is better seen cut. */
  hidesItsField(): boolean {
    const levels = this.#surface.geometry.getAttribute("value").array as Float32Array;
    return levels.reduce((a, b) => Math.max(a, b), 0) - levels.reduce((a, b) => Math.min(a, b), 1) < 0.25;
  }

  /** Models do not say which way is up. It is z, unless the body is longer along y and its field runs that way. */
  likelyUp(): number {
    return this.extent.y > this.extent.z && Math.abs(correlationAlong(this.#solid, 1)) > 0.6 ? 1 : 2;
  }

  #geometryOf(vertices: Float32Array = new Float32Array()): BufferGeometry {
    const size = this.#size.toArray();
    const fieldValues = new Float32Array(vertices.length / 4);
    const positions = new Float32Array(3 * fieldValues.length);
    for (let vertex = 0; vertex < fieldValues.length; vertex++) {
      for (let c = 0; c < 3; c++) positions[3 * vertex + c] = (vertices[4 * vertex + c] - 0.5) * size[c];
      fieldValues[vertex] = vertices[4 * vertex + 3];
    }
    return new BufferGeometry()
      .setAttribute("position", new BufferAttribute(positions, 3))
      .setAttribute("value", new BufferAttribute(fieldValues, 1));
  }
}
