import { OrthographicCamera, Raycaster, Vector2, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { box, element, span } from "../dom.ts";
import type { Frame } from "./frame.ts";

export const AXES = ["x", "y", "z"];
export const NO_WEBGL = "The 3D view needs WebGL 2, which this browser does not offer.";
/** Where the eye starts, for each axis that can be up. */
const EYES = [new Vector3(0.45, 1, 0.6), new Vector3(0.5, 0.3, 1), new Vector3(0.6, -1, 0.55)];
/** The share of a pane that a body fills at first. */
const FILL = 0.94;
/** The pixels above and below a body that its caption and legend take. */
const MARGIN = 46;
const TRIAD_ARM = 22;

export interface Pane {
  body: Frame & { face?(eye: Vector3): void };
  /** Seen from the opposite direction. */
  behind?: boolean;
  /** Named points of the model. */
  pins?: { name: string; point: number[] }[];
}

/** Bodies on one canvas: side by side or, where that is narrow, one above the other. One camera links their views. */
export class Stage {
  readonly canvas: HTMLCanvasElement;
  readonly #triad = box("triad", ...AXES.flatMap((name) => [box("arm"), span("", name)]));
  readonly #pins = box("pins");
  /** What lies over the canvas. */
  readonly overlays = [this.#pins, this.#triad];
  readonly #renderer: WebGLRenderer;
  readonly #camera = new OrthographicCamera(-1, 1, 1, -1, 0.01, 6);
  #controls?: OrbitControls;
  #panes: Pane[] = [];
  #pending = false;
  /** The eye's direction at the start, by which the bodies are framed. */
  #home = this.#camera.quaternion.clone();

  /** Nothing where the browser has no WebGL. */
  static open(ariaLabel: string): Stage | undefined {
    const canvas = element("canvas", { role: "img", ariaLabel });
    const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    return context ? new Stage(canvas, context) : undefined;
  }

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.canvas = canvas;
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#renderer.localClippingEnabled = true;
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.redraw());
  }

  show(panes: Pane[]): void {
    this.#panes = panes;
    this.redraw();
  }

  /** Goes back to the first view, with the axis `up` pointing up. */
  reset(up: number): void {
    this.#camera.up.set(0, 0, 0).setComponent(up, 1);
    this.#camera.position.copy(EYES[up]).setLength(3);
    this.#camera.zoom = 1;
    // The controls read `up` only when they are made.
    this.#controls?.dispose();
    this.#controls = new OrbitControls(this.#camera, this.canvas);
    this.#controls.addEventListener("change", () => this.redraw());
    // A finger that moves up or down must still scroll the page.
    this.canvas.style.touchAction = "pan-y";
    this.#home = this.#camera.quaternion.clone();
    this.redraw();
  }

  /** The pane under the pointer, and the line of sight there. */
  rayAt({ offsetX, offsetY }: MouseEvent): { pane: number; ray: Raycaster } {
    const boxes = this.#boxes();
    const pane = Math.max(
      0,
      boxes.findLastIndex(([left, top]) => offsetX >= left && offsetY >= top),
    );
    const [left, top, width, height] = boxes[pane];
    const ray = new Raycaster();
    const point = new Vector2((2 * (offsetX - left)) / width - 1, 1 - (2 * (offsetY - top)) / height);
    ray.setFromCamera(point, this.#cameraOf(this.#panes[pane]));
    return { pane, ray };
  }

  redraw(): void {
    if (!this.#pending) requestAnimationFrame(() => this.#draw());
    this.#pending = true;
  }

  /** The left, top, width and height of each pane. The style sheet decides, since it lays out their captions. */
  #boxes(): number[][] {
    const { clientWidth, clientHeight } = this.canvas;
    const stacked = getComputedStyle(this.canvas).getPropertyValue("--stacked") === "1";
    const [width, height] = [clientWidth / this.#panes.length, clientHeight / this.#panes.length];
    return this.#panes.map((_, at) =>
      stacked ? [0, at * height, clientWidth, height] : [at * width, 0, width, clientHeight],
    );
  }

  #cameraOf({ behind }: Pane): OrthographicCamera {
    if (!behind || !this.#controls) return this.#camera;
    const camera = this.#camera.clone();
    camera.position.negate().addScaledVector(this.#controls.target, 2);
    camera.lookAt(this.#controls.target);
    camera.updateMatrixWorld();
    return camera;
  }

  #frame(width: number, height: number): void {
    const reach = (direction: Vector3): number => {
      const weights = new Vector3(...direction.applyQuaternion(this.#home).toArray().map(Math.abs));
      return Math.max(...this.#panes.map(({ body }) => body.sceneSize().dot(weights))) / 2 / FILL;
    };
    const [aspect, free] = [width / height, Math.max(0.5, 1 - (2 * MARGIN) / height)];
    const top = Math.max(reach(new Vector3(0, 1, 0)) / free, reach(new Vector3(1, 0, 0)) / aspect);
    Object.assign(this.#camera, { left: -top * aspect, right: top * aspect, top, bottom: -top });
    this.#camera.updateProjectionMatrix();
  }

  #draw(): void {
    this.#pending = false;
    const [renderer, boxes] = [this.#renderer, this.#boxes()];
    const { clientWidth, clientHeight, width, height } = this.canvas;
    if (boxes.length === 0 || clientHeight === 0) return;
    if (
      width !== Math.floor(clientWidth * devicePixelRatio) ||
      height !== Math.floor(clientHeight * devicePixelRatio)
    ) {
      renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
    }
    this.#frame(boxes[0][2], boxes[0][3]);
    this.#pins.replaceChildren();
    this.#panes.forEach((pane, at) => {
      const [camera, [left, top, wide, high]] = [this.#cameraOf(pane), boxes[at]];
      pane.body.face?.(camera.getWorldDirection(new Vector3()).negate());
      renderer.autoClear = at === 0;
      renderer.setViewport(left, clientHeight - top - high, wide, high);
      renderer.render(pane.body.scene, camera);
      for (const { name, point } of pane.pins ?? []) {
        const { x, y } = pane.body.toScene(new Vector3(...point)).project(camera);
        if (Math.max(Math.abs(x), Math.abs(y)) > 1) continue;
        const pin = this.#pins.appendChild(span("pin", name));
        pin.style.translate = `${left + ((1 + x) * wide) / 2}px ${top + ((1 - y) * high) / 2}px`;
      }
    });
    this.#drawTriad();
  }

  #drawTriad(): void {
    const parts = this.#triad.children as HTMLCollectionOf<HTMLElement>;
    for (const axis of AXES.keys()) {
      const { x, y } = new Vector3().setComponent(axis, 1).transformDirection(this.#camera.matrixWorldInverse);
      parts[2 * axis].style.transform = `rotate(${Math.atan2(-y, x)}rad) scaleX(${TRIAD_ARM * Math.hypot(x, y)})`;
      parts[2 * axis + 1].style.translate = `${1.35 * TRIAD_ARM * x}px ${-1.35 * TRIAD_ARM * y}px`;
    }
  }
}
