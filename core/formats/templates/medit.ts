import { Scanner } from "../parsing/scanner.ts";
import { checkCount, MAX_BLOCKS, MAX_NODES } from "../surfaces/limits.ts";
import { type Hexahedra, ONLY_HEXAHEDRA } from "./cells.ts";

const OTHER_SOLIDS = /^(tetrahedra|prisms|pentahedra|pyramids|hexahedraq)/;

/** Each row ends in a reference number, which some writers leave out. */
function readRows(scanner: Scanner, things: string, width: number, limit: number): number[][] {
  const count = scanner.integer(`the number of ${things}`);
  checkCount(count, limit, things);
  const values: number[] = [];
  while (scanner.atNumber() && values.length <= count * (width + 1)) values.push(scanner.number(things));
  const stride = [width + 1, width].find((each) => each * count === values.length);
  if (stride === undefined) {
    const next = scanner.atEnd() ? "the end" : `"${scanner.word(things).slice(0, 20)}"`;
    const cause = `${count} ${things} need ${count * (width + 1)} numbers, but ${values.length} stand before ${next}`;
    throw scanner.error(`${cause}. Check their count and their rows`);
  }
  return Array.from({ length: count }, (_, row) => values.slice(stride * row, stride * row + width));
}

/** Medit's text format. Faces, edges and the other sections are passed over. */
export function readMedit(text: string): Hexahedra {
  const scanner = new Scanner(text);
  let nodes: number[][] = [];
  let blocks: number[][] = [];
  while (!scanner.atEnd() && !scanner.accept("end")) {
    const keyword = scanner.word("a keyword").toLowerCase();
    if (keyword === "dimension" && scanner.integer("the dimension") !== 3) {
      throw scanner.error("a template must have the dimension 3");
    }
    if (OTHER_SOLIDS.test(keyword) && scanner.integer("a count") > 0) {
      throw scanner.error(`the mesh has ${keyword}. ${ONLY_HEXAHEDRA}`);
    }
    if (keyword === "vertices") nodes = readRows(scanner, "nodes", 3, MAX_NODES);
    if (keyword === "hexahedra") blocks = blocks.concat(readRows(scanner, "blocks", 8, MAX_BLOCKS - blocks.length));
  }
  return { nodes: new Float64Array(nodes.flat()), blocks: blocks.map((block) => block.map((node) => node - 1)) };
}
