import { InputError } from "../../base/errors.ts";
import type { Anchors, Template } from "../../geometry/surfaces/types.ts";
import { readNumbers } from "../tables/numbers.ts";
import { boundaryNodes, listNumbers } from "../templates/faces.ts";
import { readTable } from "./table.ts";

/** Anchors as the file has them, with no template to check them against. */
export function readUncheckedAnchors(bytes: Uint8Array): Anchors {
  const rows = readTable(bytes);
  const anchors: Anchors = new Map();
  const lines = new Map<number, number>();
  readNumbers(rows, ["the node", "x", "y", "z"]).forEach(([node, x, y, z], row) => {
    const { line } = rows[row];
    if (!Number.isInteger(node) || node < 1) {
      throw new InputError(`line ${line}: there is no node ${node}. Nodes count from 1, in the order of the template`);
    }
    if (lines.has(node)) {
      throw new InputError(`line ${line}: node ${node} is repeated from line ${lines.get(node)}. Keep one of them`);
    }
    lines.set(node, line);
    anchors.set(node - 1, [x, y, z]);
  });
  return anchors;
}

/** Reads rows of `node,x,y,z`: one for each node of the template's boundary, and no other. Errors name no file. */
export function readAnchors(bytes: Uint8Array, template: Template): Anchors {
  const anchors = readUncheckedAnchors(bytes);
  const boundary = boundaryNodes(template);
  const inBlocks = new Set(template.blocks);
  const extra = [...anchors.keys()].filter((node) => !boundary.has(node));
  const faults: [string, number[]][] = [
    ["anchors are missing for", [...boundary].filter((node) => !anchors.has(node))],
    ["no block of the template has", extra.filter((node) => !inBlocks.has(node))],
    ["anchors are given for the inner", extra.filter((node) => inBlocks.has(node))],
  ];
  const causes = faults
    .filter(([, nodes]) => nodes.length > 0)
    .map(
      ([cause, nodes]) => `${cause} ${nodes.length > 1 ? "nodes" : "node"} ${listNumbers(nodes.sort((a, b) => a - b))}`,
    );
  if (causes.length > 0) {
    throw new InputError(
      `${causes.join("; ")}. Give one anchor for each of the template's ${boundary.size} boundary nodes`,
    );
  }
  // In the order of the nodes, so that the order of the rows cannot change a fit.
  return new Map([...anchors].sort(([a], [b]) => a - b));
}

export const writeAnchors = (anchors: Anchors): string =>
  `node,x,y,z\n${[...anchors].map(([node, point]) => `${node + 1},${point.join(",")}\n`).join("")}`;
