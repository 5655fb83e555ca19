import { DATA_ELEMENT, type PreviewData, type ReportData } from "../data.ts";
import { element } from "./dom.ts";
import { counted } from "./format.ts";
import { masthead } from "./overview.ts";
import { reportPage } from "./report-page.ts";
import { setupCard } from "./setup.ts";

const data: ReportData | PreviewData = JSON.parse(document.getElementById(DATA_ELEMENT)?.textContent ?? "");

function previewPage({ title, models, preview }: PreviewData): HTMLElement[] {
  const shown = preview.parts.length < models ? `${preview.parts.length} of ` : "";
  return [masthead(title), setupCard(preview, `Preview of ${shown}${counted(models, "model")}. Nothing is solved yet`)];
}

document.title = `${data.title} · isofleet`;
document.body.prepend(
  "preview" in data
    ? element("main", { className: "preview" }, ...previewPage(data))
    : element("main", {}, ...reportPage(data)),
);
