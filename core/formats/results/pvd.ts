import { escapeXml } from "../parsing/xml.ts";

/** A series in time for ParaView. Each file is named as seen from the series' own folder. */
export function writePvd(entries: { time: number; file: string }[]): string {
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">',
    "<Collection>",
    ...entries.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>`),
    "</Collection>",
    "</VTKFile>\n",
  ].join("\n");
}
