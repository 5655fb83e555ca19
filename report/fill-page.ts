import { readFile } from "node:fs/promises";
import { engineFile } from "../core/numerics/kernels/kernels.ts";
import { DATA_PLACE, type PreviewData, type ReportData } from "./data.ts";
import { scriptJson } from "./script-json.ts";

/** One HTML file that opens offline. */
export async function fillPage(data: ReportData | PreviewData): Promise<string> {
  const page = await readFile(engineFile("report-page.html"), "utf8");
  return page.replace(DATA_PLACE, () => scriptJson(data));
}
