import { OrthographicCamera, Raycaster, Vector2, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { box, span } from "../dom.ts";
import type { Body } from "./body.ts";
import type { Cut } from "./mesh.ts";

export const AXES = ["x", "y", "z"];
/** Where the eye starts, for each axis that can be up. */
const EYES = [new Vector3(0.45, 1, 0.6), new Vector3(0.5, 0.3, 1), new Vector3(0.6, -1, 0.45)];
/** The share of a pane that a body fills at first. */
const FILL = 0.82;
const TRIAD_ARM = 22;

/** Bodies side by side on one canvas. They are seen through one camera, which is what links their views. */
export class Stage {
  readonly triad = box("triad", ...AXES.flatMap((name) => [box("arm"), span("", name)]));
  readonly #renderer: WebGLRenderer;
  readonly #camera = new OrthographicCamera(-1, 1, 1, -1, 0.01, 6);
  #controls?: OrbitControls;
  #bodies: Body[] = [];
  #cut?: Cut;
  #pending = false;
  /** The eye's direction at the start, by which the bodies are framed. */
  #home = this.#camera.quaternion.clone();

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#renderer.localClippingEnabled = true;
    new ResizeObserver(() => this.#invalidate()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.#invalidate());
  }

  show(bodies: Body[], cut: Cut | undefined): void {
    this.#bodies = bodies;
    this.#cut = cut;
    this.#invalidate();
  }

  /** Goes back to the first view, with the axis `up` pointing up. */
  reset(up: number): void {
    this.#camera.up.set(0, 0, 0).setComponent(up, 1);
    this.#camera.position.copy(EYES[up]).setLength(3);
    this.#camera.zoom = 1;
    // The controls read `up` only when they are made.
    this.#controls?.dispose();
    this.#controls = new OrbitControls(this.#camera, this.#renderer.domElement);
    this.#controls.addEventListener("change", () => this.#invalidate());
    this.#home = this.#camera.quaternion.clone();
    this.#invalidate();
  }

  /** The pane under the pointer, and what `Body.probe` finds there. */
  probe({ offsetX, offsetY }: MouseEvent): { pane: number; values?: number[] } {
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    const across = (offsetX / clientWidth) * this.#bodies.length;
    const pane = Math.floor(across);
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2(2 * (across - pane) - 1, 1 - (2 * offsetY) / clientHeight), this.#camera);
    return { pane, values: this.#bodies[pane]?.probe(ray) };
  }

  #invalidate(): void {
    if (!this.#pending) requestAnimationFrame(() => this.#draw());
    this.#pending = true;
  }

  #frame(aspect: number): void {
    const reach = (direction: Vector3): number => {
      const weights = new Vector3(...direction.applyQuaternion(this.#home).toArray().map(Math.abs));
      return Math.max(...this.#bodies.map((body) => body.sceneSize().dot(weights))) / 2 / FILL;
    };
    const top = Math.max(reach(new Vector3(0, 1, 0)), reach(new Vector3(1, 0, 0)) / aspect);
    Object.assign(this.#camera, { left: -top * aspect, right: top * aspect, top, bottom: -top });
    this.#camera.updateProjectionMatrix();
  }

  #draw(): void {
    this.#pending = false;
    const renderer = this.#renderer;
    const { clientWidth, clientHeight, width, height } = renderer.domElement;
    if (
      width !== Math.floor(clientWidth * devicePixelRatio) ||
      height !== Math.floor(clientHeight * devicePixelRatio)
    ) {
      renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
    }
    const paneWidth = clientWidth / this.#bodies.length;
    this.#frame(paneWidth / clientHeight);
    const eye = this.#camera.getWorldDirection(new Vector3()).negate();
    this.#bodies.forEach((body, pane) => {
      body.cut(this.#cut, eye);
      renderer.autoClear = pane === 0;
      renderer.setViewport(pane * paneWidth, 0, paneWidth, clientHeight);
      renderer.render(body.scene, this.#camera);
    });
    this.#drawTriad();
  }

  #drawTriad(): void {
    const parts = this.triad.children as HTMLCollectionOf<HTMLElement>;
    for (const axis of AXES.keys()) {
      const { x, y } = new Vector3().setComponent(axis, 1).transformDirection(this.#camera.matrixWorldInverse);
      parts[2 * axis].style.transform = `rotate(${Math.atan2(-y, x)}rad) scaleX(${TRIAD_ARM * Math.hypot(x, y)})`;
      parts[2 * axis + 1].style.translate = `${1.35 * TRIAD_ARM * x}px ${-1.35 * TRIAD_ARM * y}px`;
    }
  }
}
