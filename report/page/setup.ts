import { memoized } from "../../core/base/memoized.ts";
import type { MarkedPart, SetupData } from "../data.ts";
import { key } from "./colouring.ts";
import { box, card, element, labelled, menu, span } from "./dom.ts";
import { figure, figureTo } from "./format.ts";
import { MarkedBody } from "./solid/marked-body.ts";
import { AXES, NO_WEBGL, Stage } from "./solid/stage.ts";

const [BARE, PICKED] = ["#e3e6ec", "#ffe14d"];
const COLOURS = ["#7fb0e8", "#f2655c", "#6cc470", "#ffa13d", "#c18ad8", "#56cfc9", "#b98b6a", "#ff9dc0"];
/** A press that moves further than this turns the part, and picks nothing. */
const CLICK_PIXELS = 4;

const colourOf = (entry: number | undefined): string => (entry === undefined ? BARE : COLOURS[entry % COLOURS.length]);

function selectorLine(selector: string, area: string): HTMLElement {
  const code = element("code", {}, `on: ${selector}`);
  const onclick = (): void => {
    getSelection()?.selectAllChildren(code);
    // Where the browser refuses, the text is at least selected.
    navigator.clipboard?.writeText(code.textContent ?? "").catch(() => undefined);
  };
  return box("selector", code, span("count", area), element("button", { onclick }, "Copy"));
}

/** The study in words, and its conditions and probes on a part. A click on the part gives a selector. */
export function setupCard({ facts, entries, lengthUnit, parts }: SetupData, title: string): HTMLElement {
  const stage = parts.some(({ surface }) => surface) ? Stage.open("The conditions on the part") : undefined;
  const bodyOf = memoized(({ surface }: MarkedPart) => surface && new MarkedBody(surface));
  const choice = menu(
    "Part",
    parts.map(({ name }) => name),
    0,
    () => draw(),
  );
  const up = menu("Up", AXES, 2, () => stage?.reset(up.selectedIndex));
  const [conditions, remarks, selectors] = [box("conditions"), box("remarks"), box("selectors")];
  const areaText = (area: number): string =>
    `${figure(Number(area.toPrecision(4)), 4)}${lengthUnit ? ` ${lengthUnit}²` : ""}`;
  const current = (): MarkedPart | undefined => parts[choice.selectedIndex];

  function conditionLine(entry: number | undefined, alone: boolean, area?: number): HTMLElement {
    const { on, text } = entries[entry ?? -1] ?? { on: "", text: "no condition: insulated and free" };
    const onclick = (): void => draw({ entry: alone ? undefined : entry });
    return element(
      "button",
      { className: "condition", ariaPressed: String(alone), onclick },
      ...[
        key(colourOf(entry), text),
        span(area === 0 ? "warned" : "count", area === undefined ? "" : `area ${areaText(area)}`),
      ],
      on && element("code", {}, on),
    );
  }

  /** Where several entries hold, the last gives the colour, unless one `entry` is shown alone. */
  function draw({ entry, pick }: { entry?: number; pick?: number } = {}): void {
    const part = current();
    const bare = part?.areas[entries.length];
    conditions.replaceChildren(
      ...entries.map((_, at) => conditionLine(at, at === entry, part?.areas[at])),
      ...(bare ? [conditionLine(undefined, false, bare)] : []),
    );
    const size = part?.size?.map((length) => figure(length, 4)).join(" × ");
    remarks.replaceChildren(
      ...(size ? [box("count", `${part?.name} measures ${size} ${lengthUnit ?? ""}`)] : []),
      ...(part?.probes ?? []).map(({ name, point }) =>
        box("count", `Probe ${name} is at (${point.map((x) => figure(x)).join(", ")})`),
      ),
      ...parts.flatMap(({ name, faults }) => faults.map((fault) => box("warned", `${name}: ${fault}`))),
      ...(part?.warnings ?? []).map((warning) => box("warned", warning)),
      ...(part?.surface && !stage ? [box("count", NO_WEBGL)] : []),
    );
    selectors.replaceChildren(
      stage ? span("count", "Click a face for a selector to paste, or a condition to see it alone.") : "",
    );
    const body = part && bodyOf(part);
    if (stage) stage.canvas.hidden = !body;
    if (!part || !body) return;
    const shown = (at: number): boolean => (entry === undefined ? !entries[at].measured : at === entry);
    body.paint(
      part.pieces.map((piece) => (piece.picks.includes(pick ?? -1) ? PICKED : colourOf(piece.entries.findLast(shown)))),
    );
    stage?.show([false, true].map((behind) => ({ body, behind, pins: part.probes })));
  }

  function offer(event: MouseEvent): void {
    const part = current();
    const body = part && bodyOf(part);
    const hit = stage && body?.pick(stage.rayAt(event).ray);
    const picks = hit ? (part?.pieces[hit.piece].picks ?? []) : [];
    draw({ pick: picks[0] });
    if (!part || !body || !hit) return;
    const point = hit.place.toArray().map((x) => figureTo(x, body.extent.length() / 2000));
    const squares = point.map((x, axis) => `(${AXES[axis]} - ${x})^2`.replace("- -", "+ "));
    const ball = `{ region: "${squares.join(" + ")} < ${figure(body.extent.length() / 20, 1)}^2" }`;
    selectors.replaceChildren(
      ...picks.map((at) => selectorLine(part.picks[at].selector, `area ${areaText(part.picks[at].area)}`)),
      selectorLine(ball, `round (${point.join(", ")})`),
    );
  }

  let pressed = { x: 0, y: 0 };
  stage?.canvas.addEventListener("pointerdown", (event) => (pressed = event));
  stage?.canvas.addEventListener("click", (event) => {
    if (Math.hypot(event.x - pressed.x, event.y - pressed.y) <= CLICK_PIXELS) offer(event);
  });
  if (parts[0]?.size?.length === 2) up.selectedIndex = 1;
  stage?.reset(up.selectedIndex);
  draw();
  const list = element(
    "dl",
    {},
    ...facts.flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)]),
  );
  const captions = box("panes", box("pane count", "From the front"), box("pane count", "From the opposite side"));
  const picture = stage && box("picture", box("scene", stage.canvas, captions, ...stage.overlays), selectors);
  const tools = [parts.length > 1 && labelled("Part", choice), stage && labelled("Up", up)];
  return card("setup", title, tools, box("setup", picture, box("words", conditions, list, remarks)));
}
