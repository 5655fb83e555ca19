import { box, element, labelled, span } from "./dom.ts";
import { figure } from "./format.ts";
import type { Body } from "./solid/body.ts";

/** At the slider's end, the largest motion is this share of the body's size. */
const LARGEST = 0.25;
const PERIOD_MS = 1600;

export interface Deformation {
  control: HTMLElement;
  /** Modes have no size of their own, so each is scaled by itself. Displacements share one factor. */
  apply(bodies: Body[], modes: boolean, allowed: boolean): void;
}

/** The controls that deform bodies by their displacement or a mode, and set them swinging. */
export function deformationControl(redraw: () => void): Deformation {
  const slider = element("input", { type: "range", ariaLabel: "Deformation", max: "100", oninput: move });
  const swing = element("input", { type: "checkbox", ariaLabel: "Animate", onchange: move });
  const factor = span("factor");
  const control = box("axis", labelled("Deform", slider), factor, element("label", {}, swing, "animate"));
  let state = { bodies: [] as Body[], modes: false, allowed: true };
  let frame = 0;

  function move(): void {
    const { bodies, modes, allowed } = state;
    const share = allowed ? (LARGEST * slider.valueAsNumber) / 100 : 0;
    const own = bodies.map(({ extent, reach }) => (reach > 0 ? (share * extent.length()) / reach : Infinity));
    const factors = own.map((each) => Number((modes ? each : Math.min(...own)).toPrecision(2)));
    const phase = swing.checked ? Math.cos((2 * Math.PI * performance.now()) / PERIOD_MS) : 1;
    for (const [at, body] of bodies.entries())
      body.deform(body.reach > 0 ? factors[at] * (modes ? phase : (1 + phase) / 2) : 0);
    control.hidden = bodies.every(({ reach }) => reach === 0);
    slider.disabled = !allowed;
    factor.textContent = modes || control.hidden ? "" : `×${figure(factors[0], 2)}`;
    redraw();
    cancelAnimationFrame(frame);
    if (swing.checked && !control.hidden) frame = requestAnimationFrame(move);
  }

  slider.value = "30";
  return {
    control,
    apply(bodies, modes, allowed): void {
      state = { bodies, modes, allowed };
      move();
    },
  };
}
