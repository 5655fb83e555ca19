import { memoized } from "../../core/base/memoized.ts";
import type { Range, ReportData, View } from "../data.ts";
import { deformationControl } from "./deformation.ts";
import { box, type Child, card, element, labelled, menu, span } from "./dom.ts";
import { figure, figureTo, withUnit } from "./format.ts";
import { selectionNote } from "./selection-note.ts";
import { Body } from "./solid/body.ts";
import { legend, widened } from "./solid/colours.ts";
import { isMode, layersOf } from "./solid/layers.ts";
import { AXES, NO_WEBGL, Stage } from "./solid/stage.ts";

/** On a shared scale, a body whose values span less of it than this would be one flat colour. */
const LEAST_SPAN = 0.35;

export interface Viewer {
  card: HTMLElement;
  /** Shows a member in the left pane, or says that the file does not hold its field. */
  show(member: number): void;
  /** Shows the best and the worst of these members that it holds. */
  rank(ranked: number[]): void;
}

function scalesOf(ranges: Range[], choice: string): Range[] {
  const shared: Range = [Math.min(...ranges.flat()), Math.max(...ranges.flat())];
  const telling = ranges.every(([low, high]) => high - low >= LEAST_SPAN * (shared[1] - shared[0]));
  return (choice === "shared" || (choice === "auto" && telling) ? ranges.map(() => shared) : ranges).map(widened);
}

function solidViewer(data: ReportData, stage: Stage, notes: Child[]): Viewer {
  const { views, members, columns } = data;
  const bodyOf = memoized((view: View) => new Body(view.solution));
  const layers = layersOf(views[0].solution.fields);
  const names = views.map(({ member }) => members[member].name);
  const first = Math.max(
    0,
    layers.findIndex(({ field }) => field === data.mainField),
  );
  const field = menu(
    "Field",
    layers.map(({ label }) => label),
    first,
    update,
  );
  const left = menu("Left member", names, 0, update);
  const right = menu("Right member", ["none", ...names], views.length > 1 ? 2 : 0, update);
  const axis = menu("Cut", ["none", ...AXES], 0, update);
  const place = element("input", {
    type: "range",
    ariaLabel: "Place of the cut",
    min: "1",
    max: "199",
    oninput: update,
  });
  const scale = menu("Colour scale", ["auto", "shared", "each its own"], 0, update);
  const mesh = element("input", { type: "checkbox", ariaLabel: "Mesh", onchange: update });
  const up = menu("Up", AXES, 2, () => stage.reset(up.selectedIndex));
  const reset = element("button", { onclick: () => stage.reset(up.selectedIndex) }, "Reset view");
  const deformation = deformationControl(() => stage.redraw());
  const readings = [span("reading"), span("reading")];
  const legends = [box("legends"), box("legends")];
  const panes = [left, right].map((select, pane) => box("pane", select, readings[pane], legends[pane]));
  const absent = span("warned");
  let bodies: Body[] = [];
  let captions: string[] = [];

  function frequencyOf({ member }: View, mode: string): string {
    const column = columns.find(({ key }) => key === `frequencies.${Number(mode.replace(/\D/g, "")) - 1}`);
    return column ? `${figure(column.values[member], 5)} ${column.unit ?? "cycles a unit of time"}` : "";
  }

  function update(): void {
    const shown = [...new Set([views[left.selectedIndex], views[right.selectedIndex - 1]].filter(Boolean))];
    const layer = layers[field.selectedIndex];
    const cut = axis.selectedIndex > 0 ? axis.selectedIndex - 1 : undefined;
    bodies = shown.map(bodyOf);
    for (const body of bodies) body.paint(layer);
    const scales = scalesOf(
      bodies.map(({ range }) => range),
      scale.value,
    );
    const largest = Math.max(...bodies.map(({ extent }) => extent.length()));
    captions = bodies.map((body, pane) => {
      // Parts of very different sizes are no variants of one design.
      body.scaleTo(largest < 4 * body.extent.length() ? largest : body.extent.length());
      body.colourBy(scales[pane]);
      body.showMesh(mesh.checked);
      const at = body.cutAt(cut, place.valueAsNumber / 200);
      const where = at === undefined ? "" : `cut at ${axis.value} = ${figureTo(at, body.extent.length() / 2000)}`;
      return [isMode(layer.field) && frequencyOf(shown[pane], layer.field), where].filter(Boolean).join(", ");
    });
    for (const [pane, holder] of legends.entries()) {
      holder.replaceChildren(...(scales[pane] ? [legend(scales[pane], withUnit(layer.label, layer.unit))] : []));
    }
    deformation.apply(bodies, isMode(layer.field), !mesh.checked);
    place.disabled = cut === undefined;
    panes[1].classList.toggle("unused", shown.length < 2);
    const bare = mesh.checked && shown.some(({ solution }) => !solution.gaps && !solution.meshLines);
    absent.textContent = bare ? "This file has no room for the lines of so fine a mesh." : "";
    read();
    stage.show(bodies.map((body) => ({ body })));
  }

  function read(event?: PointerEvent): void {
    for (const [pane, reading] of readings.entries()) reading.textContent = captions[pane] ?? "";
    if (event?.buttons !== 0) return;
    const { pane, ray } = stage.rayAt(event);
    const { range, extent } = bodies[pane];
    const hit = bodies[pane].probe(ray);
    if (!hit) return;
    const point = hit.place?.toArray().map((x) => figureTo(x, extent.length() / 2000));
    const value = figureTo(hit.value, (range[1] - range[0]) / 1000);
    readings[pane].textContent = [value, layers[field.selectedIndex].unit, point && `at (${point.join(", ")})`]
      .filter(Boolean)
      .join(" ");
  }

  function rank(ranked: number[]): void {
    const held = ranked.map((member) => views.findIndex((view) => view.member === member)).filter((at) => at !== -1);
    for (const [at, { member, role }] of views.entries()) {
      const end = member === ranked[0] ? "best" : member === ranked.at(-1) && "worst";
      const note = data.history ? role : ranked.length > 1 && end;
      for (const option of [left.options[at], right.options[at + 1]]) {
        option.text = names[at] + (note && note !== names[at] ? ` (${note})` : "");
      }
    }
    if (held.length > 0 && !data.history) {
      left.selectedIndex = held[0];
      right.selectedIndex = held.length > 1 ? held[held.length - 1] + 1 : 0;
    }
    update();
  }

  const lead = bodyOf(views[0]);
  lead.paint(layers[first]);
  up.selectedIndex = lead.likelyUp();
  // The first view looks mostly along y or, where y is up, along z.
  if (lead.hidesItsField()) axis.value = up.value === "y" ? "z" : "y";
  place.value = "100";
  stage.canvas.onpointermove = read;
  stage.canvas.onpointerleave = () => read();
  panes[1].hidden = views.length === 1;
  stage.reset(up.selectedIndex);
  const tools = [labelled("Show", field), labelled("Cut", axis, place), element("label", {}, mesh, "mesh")];
  const more = box("tools", deformation.control, labelled("Scale", scale), labelled("Up", up), reset);
  const scene = box("scene", stage.canvas, box("panes", ...panes), ...stage.overlays);
  return {
    card: card("viewer", "Fields", tools, scene, more, box("note", absent, ...notes)),
    rank,
    show(member): void {
      const index = views.findIndex((view) => view.member === member);
      if (index !== -1 && index === right.selectedIndex - 1) right.selectedIndex = left.selectedIndex + 1;
      if (index !== -1) left.selectedIndex = index;
      update();
      if (index === -1)
        absent.textContent = `This file holds no field of ${members[member].name}. Open its .vtu file in ParaView.`;
    },
  };
}

/** The 3D view or, where there can be none, the reason. It is drawn when it is first ranked. */
export function viewerCard(data: ReportData): Viewer {
  const faults = data.viewFaults.map((fault) => span("warned", fault));
  const stage = data.views.length > 0 && Stage.open("The fields in 3D");
  if (stage) return solidViewer(data, stage, [span("", selectionNote(data)), ...faults]);
  const reason = data.views.length > 0 ? `${NO_WEBGL} The .vtu files open in ParaView.` : selectionNote(data);
  const empty = card("viewer", "Fields", [], box("empty", reason, ...faults));
  empty.className = "vacant";
  return { card: empty, show: () => undefined, rank: () => undefined };
}
