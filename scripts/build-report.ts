import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Metafile } from "esbuild";
import { escapeXml } from "../core/formats/parsing/xml.ts";
import { DATA_ELEMENT, DATA_PLACE } from "../report/data.ts";

/** The browser itself then refuses any request. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** The licence of each package that has code in the bundle. */
function licences({ outputs }: Metafile): string {
  const files = Object.values(outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0),
  );
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} is bundled into the report, but has no licence file`);
    return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(folder, file), "utf8").trim()}`;
  });
  return notices.join("\n\n\n");
}

/** The report's page with its script and styles inside, and a place for the data. */
export async function buildReport(folder: string): Promise<void> {
  const { outputFiles, metafile } = await build({
    entryPoints: ["report/page/main.ts", "report/page/style.css"],
    outdir: folder,
    bundle: true,
    minify: true,
    target: ["chrome111", "firefox115", "safari16.4"],
    write: false,
    metafile: true,
  });
  const output = (suffix: string): string | undefined => outputFiles.find(({ path }) => path.endsWith(suffix))?.text;
  const page = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="isofleet">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>isofleet report</title>
<link rel="icon" href="data:,">
<style>${output(".css")}</style>
</head>
<body>
<noscript>This report needs JavaScript. Its numbers are also in summary.csv.</noscript>
<footer><details><summary>Made by isofleet. Licences of the libraries in this page</summary>
<pre>${escapeXml(licences(metafile))}</pre></details></footer>
<script type="application/json" id="${DATA_ELEMENT}">${DATA_PLACE}</script>
<script>${output(".js")}</script>
</body>
</html>
`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "report-page.html"), page);
}
