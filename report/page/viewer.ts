import type { Range, ReportData, View } from "../data.ts";
import { box, type Child, card, element, labelled, menu, span } from "./dom.ts";
import { figureTo } from "./format.ts";
import { selectionNote } from "./selection-note.ts";
import { Body } from "./solid/body.ts";
import { legend, widened } from "./solid/colours.ts";
import type { Cut } from "./solid/mesh.ts";
import { AXES, Stage } from "./solid/stage.ts";

const NO_WEBGL = "The 3D view needs WebGL 2, which this browser does not offer. The .vtu files open in ParaView.";

export interface Viewer {
  card: HTMLElement;
  /** Shows a member in the left pane, or says that the file does not hold its field. */
  show(member: number): void;
}

/** A share of the range of x, y, z or the value, with no more digits than the sampling supports. */
function readingOf({ field }: View, channel: number, share: number): string {
  const [low, high] = field.ranges[channel];
  return figureTo(low + share * (high - low), (high - low) / 1000);
}

function ownRange(views: View[]): Range {
  const ends = views.flatMap(({ field }) => field.ranges[3]);
  return [Math.min(...ends), Math.max(...ends)];
}

function solidViewer(data: ReportData, canvas: HTMLCanvasElement, stage: Stage, notes: Child[]): Viewer {
  const { views, members } = data;
  const bodies = new Map<View, Body>();
  const names = views.map(
    ({ member, role }) => members[member].name + (role && role !== members[member].name ? ` (${role})` : ""),
  );
  const familyOf = ({ member }: View): number | undefined => members[member].family;
  const partner = views.findIndex((view, index) => index > 0 && familyOf(view) === familyOf(views[0]));
  const left = menu("Left member", names, 0, update);
  const right = menu("Right member", ["none", ...names], partner + 1, update);
  const axis = menu("Cut", ["none", ...AXES], 0, update);
  const place = element("input", {
    type: "range",
    ariaLabel: "Place of the cut",
    min: "1",
    max: "199",
    oninput: update,
  });
  const scale = menu("Colour scale", ["family", "in view"], 0, update);
  const up = menu("Up", AXES, bodyOf(views[0]).likelyUp(), () => stage.reset(up.selectedIndex));
  const reset = element("button", { onclick: () => stage.reset(up.selectedIndex) }, "Reset view");
  const readings = [span("reading"), span("reading")];
  const panes = [left, right].map((select, pane) => box("pane", select, readings[pane]));
  const legends = box("legends");
  const absent = span("warned");
  let shown: View[] = [];
  let captions: string[] = [];

  function bodyOf(view: View): Body {
    const body = bodies.get(view) ?? new Body(view.field);
    bodies.set(view, body);
    return body;
  }

  const caption = (view: View, cut: Cut | undefined): string =>
    cut ? `cut at ${AXES[cut.axis]} = ${readingOf(view, cut.axis, cut.place)}` : "";

  function update(): void {
    shown = [views[left.selectedIndex], views[right.selectedIndex - 1]].filter(Boolean);
    const cut = axis.selectedIndex > 0 ? { axis: axis.selectedIndex - 1, place: place.valueAsNumber / 200 } : undefined;
    const scales = shown.map((view) => widened(scale.selectedIndex === 0 ? view.scale : ownRange(shown)));
    shown.forEach((view, pane) => {
      const relatives = shown.filter((other) => familyOf(other) === familyOf(view));
      bodyOf(view).scaleTo(Math.max(...relatives.map((other) => bodyOf(other).extent.length())));
      bodyOf(view).colourBy(scales[pane]);
    });
    legends.replaceChildren(...scales.filter((range, pane) => pane === 0 || `${range}` !== `${scales[0]}`).map(legend));
    captions = shown.map((view) => caption(view, cut));
    place.disabled = !cut;
    absent.textContent = "";
    read();
    stage.show(shown.map(bodyOf), cut);
  }

  function read(event?: PointerEvent): void {
    for (const [pane, reading] of readings.entries()) reading.textContent = captions[pane] ?? "";
    const { pane, values } = event?.buttons === 0 ? stage.probe(event) : { pane: 0 };
    if (!values) return;
    const [x, y, z, value] = values.map((share, channel) => readingOf(shown[pane], channel, share));
    readings[pane].textContent = `${data.field.symbol} = ${value} at (${x}, ${y}, ${z})`;
  }

  // The first view looks mostly along y or, where y is up, along z.
  if (bodyOf(views[0]).hidesItsField()) axis.value = up.value === "y" ? "z" : "y";
  place.value = "100";
  canvas.onpointermove = read;
  canvas.onpointerleave = () => read();
  panes[1].hidden = views.length === 1;
  stage.reset(up.selectedIndex);
  update();
  const tools = [labelled("Cut", axis), place, labelled("Scale", scale), labelled("Up", up), reset];
  const scene = box("scene", canvas, box("panes", ...panes), legends, stage.triad);
  return {
    card: card("viewer", data.field.label, tools, scene, box("note", absent, ...notes)),
    show(member): void {
      const index = views.findIndex((view) => view.member === member);
      if (index !== -1) left.selectedIndex = index;
      update();
      if (index === -1) absent.textContent = `This file holds no field of ${members[member].name}.`;
    },
  };
}

/** The 3D view or, where there can be none, the reason. */
export function viewerCard(data: ReportData): Viewer {
  const faults = data.viewFaults.map((fault) => span("warned", fault));
  const canvas = element("canvas", { role: "img", ariaLabel: `${data.field.label} in 3D` });
  const context =
    data.views.length > 0 && canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
  if (context) return solidViewer(data, canvas, new Stage(canvas, context), [span("", selectionNote(data)), ...faults]);
  const reason = data.views.length > 0 ? NO_WEBGL : selectionNote(data);
  const empty = card("viewer", data.field.label, [], box("empty", reason, ...faults));
  empty.className = "vacant";
  return { card: empty, show: () => undefined };
}
