import { BufferGeometry, Mesh, Plane, type Raycaster, Vector3 } from "three";
import { toCreasedNormals } from "three/addons/utils/BufferGeometryUtils.js";
import type { PackedSolution, Range } from "../../data.ts";
import { fieldMaterial } from "./colours.ts";
import { CREASE, creasesOf, edgesOf, hullOf } from "./edges.ts";
import { darkLines, Frame, fill } from "./frame.ts";
import { type Layer, motionOf, valuesOf } from "./layers.ts";
import { type Cut, fillOf, outlineOf, sectionOf } from "./section.ts";
import { unpackIntegers, unpackValues } from "./unpack.ts";

const flat = (points: number[][]): Float32Array => Float32Array.from(points.flat());

/** One solved member, painted with one layer of its fields. */
export class Body extends Frame {
  /** Of the layer. */
  range: Range = [0, 0];
  /** The largest size of the field that deforms it, or 0. */
  reach = 0;
  readonly #solution: PackedSolution;
  readonly #rest: Float32Array;
  readonly #vertices: Float32Array;
  readonly #triangles: Int32Array;
  readonly #hexahedra: Int32Array;
  readonly #creases: number[];
  readonly #surface = new Mesh(new BufferGeometry(), fieldMaterial(1));
  // Unshaded, so that its colours are those of the legend.
  readonly #section = new Mesh(new BufferGeometry(), fieldMaterial(0));
  readonly #rims = darkLines(0.35);
  readonly #outline = darkLines(0.7);
  readonly #mesh = darkLines(0.4);
  #hull?: number[];
  #motion: Float64Array[] = [];
  #layer?: Layer;
  #factor = 0;
  #cut?: Cut;
  #drawnCut?: string;

  constructor(solution: PackedSolution) {
    super(solution.points);
    this.#solution = solution;
    this.#rest = this.verticesOf(solution.points);
    this.#vertices = this.#rest.slice();
    this.#triangles = unpackIntegers(solution.triangles);
    this.#hexahedra = unpackIntegers(solution.hexahedra);
    this.#creases = creasesOf(this.#rest, this.#triangles, !solution.gaps);
    this.#surface.geometry = toCreasedNormals(fill(this.#surface.geometry, this.#rest, this.#triangles), CREASE);
    this.#mesh.visible = false;
    this.scene.add(this.#surface, this.#section, this.#rims, this.#outline, this.#mesh);
  }

  paint(layer: Layer): void {
    if (layer === this.#layer) return;
    const { fields } = this.#solution;
    const { values, range } = valuesOf(fields.find(({ name }) => name === layer.field) ?? fields[0], layer.component);
    const motion = motionOf(fields, layer);
    [this.#layer, this.range, this.reach] = [layer, range, motion ? valuesOf(motion).range[1] : 0];
    this.#motion = motion?.components.map(unpackValues) ?? [];
    for (const [node, value] of values.entries())
      this.#vertices[4 * node + 3] = (value - range[0]) / (range[1] - range[0] || 1);
    this.#factor = Number.NaN;
    this.deform(0);
  }

  deform(factor: number): void {
    if (factor === this.#factor) return;
    [this.#factor, this.#drawnCut] = [factor, undefined];
    for (const [c, shifts] of this.#motion.entries()) {
      for (let node = 0; node < shifts.length; node++) {
        this.#vertices[4 * node + c] = this.#rest[4 * node + c] + factor * this.zoom * shifts[node];
      }
    }
    fill(this.#surface.geometry, this.#vertices, this.#triangles);
    fill(this.#rims.geometry, this.#vertices, this.#creases);
  }

  colourBy([low, high]: Range): void {
    const levels = this.range.map((value) => (value - low) / (high - low));
    for (const { material } of [this.#surface, this.#section]) material.uniforms.levels.value.fromArray(levels);
  }

  /** The elements' edges on the surface of patches, or the cells in a solid, which show through it. Both are at rest. */
  showMesh(shown: boolean): void {
    const { meshLines, gaps } = this.#solution;
    this.#mesh.visible = shown;
    if (!shown || this.#mesh.geometry.hasAttribute("position")) return;
    if (meshLines) fill(this.#mesh.geometry, this.verticesOf(meshLines));
    else fill(this.#mesh.geometry, this.#rest, gaps ? edgesOf(this.#hexahedra) : []);
    if (gaps) Object.assign(this.#mesh.material, { depthTest: false, opacity: 0.05 });
  }

  /** `share` runs from 0 to 1 over the body's extent. Returns the plane's coordinate in the model. */
  cutAt(axis: number | undefined, share: number): number | undefined {
    this.#cut = undefined;
    if (axis === undefined) return undefined;
    this.#cut = { axis, place: (share - 0.5) * this.extent.getComponent(axis) * this.zoom };
    return this.toModel(new Vector3().setScalar(this.#cut.place * this.scene.scale.x)).getComponent(axis);
  }

  /** Takes away the part on the side of `eye`, so that the cut always faces it. */
  face(eye: Vector3): void {
    const cut = this.#cut;
    const plane = cut && new Plane(new Vector3().setComponent(cut.axis, -1), cut.place * this.scene.scale.x);
    const planes = cut && plane ? [eye.getComponent(cut.axis) < 0 ? plane.negate() : plane] : [];
    for (const { material } of [this.#surface, this.#rims, this.#mesh]) material.clippingPlanes = planes;
    if (this.#drawnCut === JSON.stringify([cut])) return;
    this.#drawnCut = JSON.stringify([cut]);
    const outline = cut ? outlineOf(this.#vertices, this.#triangles, cut) : [];
    fill(this.#outline.geometry, flat(outline));
    fill(this.#section.geometry, flat(cut ? this.#sectionOf(cut, outline) : []));
  }

  /** The value of what the ray sees first, and its place unless the body is deformed. */
  probe(ray: Raycaster): { value: number; place?: Vector3 } | undefined {
    const [plane] = this.#surface.material.clippingPlanes ?? [];
    const hit = ray
      .intersectObjects([this.#section, this.#surface])
      .find(({ object, point }) => object === this.#section || !plane || plane.distanceToPoint(point) >= 0);
    if (!hit?.face || !hit.barycoord) return undefined;
    const { a, b, c } = hit.face;
    const shares = (hit.object as Mesh).geometry.getAttribute("value");
    const share = new Vector3(...[a, b, c].map((vertex) => shares.getX(vertex))).dot(hit.barycoord);
    const [low, high] = this.range;
    return { value: low + share * (high - low), place: this.#factor === 0 ? this.toModel(hit.point) : undefined };
  }

  /** Whether the surface shows so little of the layer's range that the body is better seen cut. */
  hidesItsField(): boolean {
    const levels = this.#surface.geometry.getAttribute("value").array as Float32Array;
    const seen = levels.reduce((a, b) => Math.max(a, b), 0) - levels.reduce((a, b) => Math.min(a, b), 1);
    return seen < 0.25 && this.range[1] - this.range[0] > 1e-7 * Math.abs(this.range[1]);
  }

  /** Models do not say which way is up. It is z, unless the body is flat, or longest along y with its field running so. */
  likelyUp(): number {
    const { x, y, z } = this.extent;
    const mean = (term: (at: number) => number): number =>
      this.#triangles.reduce((sum, node) => sum + term(4 * node), 0) / this.#triangles.length;
    const all = this.#vertices;
    const covariance = (a: number, b: number): number =>
      mean((at) => all[at + a] * all[at + b]) - mean((at) => all[at + a]) * mean((at) => all[at + b]);
    const follows = covariance(1, 3) ** 2 > 0.36 * covariance(1, 1) * covariance(3, 3);
    return this.#solution.planar || (y > Math.max(x, z) && follows) ? 1 : 2;
  }

  #sectionOf(cut: Cut, outline: number[][]): number[][] {
    const cells = sectionOf(this.#vertices, this.#hexahedra, cut);
    if (!this.#solution.gaps) return cells;
    this.#hull ??= hullOf(this.#rest, this.#hexahedra);
    return cells.concat(fillOf(outline.concat(outlineOf(this.#vertices, this.#hull, cut)), cut));
  }
}
