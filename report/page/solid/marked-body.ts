import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Mesh,
  type Raycaster,
  ShaderMaterial,
  type Vector3,
} from "three";
import { toCreasedNormals } from "three/addons/utils/BufferGeometryUtils.js";
import type { MarkedPart } from "../../data.ts";
import { BEHIND_LINES, LIGHT } from "./colours.ts";
import { CREASE, creasesOf } from "./edges.ts";
import { darkLines, Frame, fill } from "./frame.ts";
import { unpackIntegers } from "./unpack.ts";

const VERTEX_SHADER = `
  attribute vec3 paint;
  varying vec3 colour;
  varying vec3 facing;
  void main() {
    colour = paint;
    facing = normalMatrix * normal;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const FRAGMENT_SHADER = `
  varying vec3 colour;
  varying vec3 facing;
  ${LIGHT}
  void main() { gl_FragColor = vec4(colour * light(facing), 1.0); }`;

/** A part whose pieces each have one colour. */
export class MarkedBody extends Frame {
  readonly #pieceOf: Int32Array;
  readonly #surface: Mesh;

  constructor({ points, triangles, pieceOf }: NonNullable<MarkedPart["surface"]>) {
    super(points);
    const [vertices, corners, rims] = [this.verticesOf(points), unpackIntegers(triangles), darkLines(0.45)];
    this.#pieceOf = unpackIntegers(pieceOf);
    this.#surface = new Mesh(
      toCreasedNormals(fill(new BufferGeometry(), vertices, corners), CREASE),
      new ShaderMaterial({
        vertexShader: VERTEX_SHADER,
        fragmentShader: FRAGMENT_SHADER,
        side: DoubleSide,
        ...BEHIND_LINES,
      }),
    );
    fill(rims.geometry, vertices, creasesOf(vertices, corners, false));
    this.scene.add(this.#surface, rims);
  }

  /** A colour for each piece, as #rrggbb. */
  paint(colours: string[]): void {
    const channels = colours.map((colour) => new Color(colour).convertLinearToSRGB().toArray());
    const paint = new Float32Array(9 * this.#pieceOf.length).map(
      (_, at) => channels[this.#pieceOf[Math.floor(at / 9)]][at % 3],
    );
    this.#surface.geometry.dispose();
    this.#surface.geometry.setAttribute("paint", new BufferAttribute(paint, 3));
  }

  pick(ray: Raycaster): { piece: number; place: Vector3 } | undefined {
    const [hit] = ray.intersectObject(this.#surface);
    return hit && { piece: this.#pieceOf[hit.faceIndex ?? 0], place: this.toModel(hit.point) };
  }
}
