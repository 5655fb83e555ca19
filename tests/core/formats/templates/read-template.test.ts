import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { readTemplate } from "../../../../core/formats/templates/read-template.ts";
import { cross, dot, minus, vectorAt } from "../../../../core/geometry/primitives/vector.ts";
import { cactusTemplate, cubeTemplate, meditText } from "../../../../examples/surfaces/cactus.ts";
import { bytesOf, pack } from "../surfaces/samples.ts";

const bar = cubeTemplate([
  [0, 0, 0],
  [1, 0, 0],
]);
const medit = (template) => bytesOf(meditText(template));
const [first, second] = [[...bar.blocks.subarray(0, 8)], [...bar.blocks.subarray(8)]];
const reordered = (block, order) => [...order].map((corner) => block[corner]);
const withBlocks = (...blocks) => medit({ nodes: bar.nodes, blocks: Int32Array.from(blocks.flat()) });

// A quad, a hexahedron and a voxel.
const cells = [[0, 1, 2, 3], first, reordered(second, "01324576")];
const [offsets, types] = [
  [4, 12, 20],
  [9, 12, 11],
];

function legacy(version, form) {
  const numbers = (type, values) => (form === "BINARY" ? [[type, ...values], "\n"] : [`${values.join(" ")}\n`]);
  const cellParts =
    version === "5.1"
      ? [
          "CELLS 4 20\nOFFSETS vtktypeint64\n",
          ...numbers("BigInt64", [0, ...offsets]),
          "CONNECTIVITY vtktypeint64\n",
          ...numbers("BigInt64", cells.flat()),
        ]
      : [
          "CELLS 3 23\n",
          ...numbers(
            "Int32",
            cells.flatMap((cell) => [cell.length, ...cell]),
          ),
        ];
  return pack(false, [
    `# vtk DataFile Version ${version}\nPOINTS 3 and CELLS 1 2\n${form}\nDATASET UNSTRUCTURED_GRID\nFIELD FieldData 1\nTIME 1 1 double\n`,
    ...numbers("Float64", [0]),
    "POINTS 12 float\n",
    ...numbers("Float32", [...bar.nodes]),
    "METADATA\nINFORMATION 0\n\n",
    ...cellParts,
    "CELL_TYPES 3\n",
    ...numbers("Int32", types),
    "CELL_DATA 3\n",
  ]);
}

function vtu(format, { zlib = false, littleEndian = true } = {}) {
  let appended = "";
  const array = (name, type, values) => {
    const data = pack(littleEndian, [[type.replace("Int64", "BigInt64").replace("UInt", "Uint"), ...values]]);
    const body = zlib ? deflateSync(data) : data;
    const header = pack(littleEndian, [["BigUint64", ...(zlib ? [1, data.length, 0] : []), body.length]]);
    const encoded = [header, body].map((part) => part.toString(format === "raw" ? "latin1" : "base64")).join("");
    const start = `<DataArray Name="${name}" type="${type}" format=`;
    if (format === "ascii" || format === "binary")
      return `${start}"${format}">\n${format === "ascii" ? values.join(" ") : encoded}\n</DataArray>`;
    appended += encoded;
    return `${start}"appended" offset="${appended.length - encoded.length}"/>`;
  };
  const piece = `<Points>${array("Points", "Float32", [...bar.nodes])}</Points><Cells>${array("connectivity", "Int64", cells.flat())}${array("offsets", "Int32", offsets)}${array("types", "UInt8", types)}</Cells>`;
  const root = `<VTKFile header_type="UInt64" byte_order="${littleEndian ? "Little" : "Big"}Endian"${zlib ? ' compressor="vtkZLibDataCompressor"' : ""}>`;
  const tail = appended && `<AppendedData encoding="${format}">\n _${appended}\n</AppendedData>`;
  return Buffer.from(
    `${root}<UnstructuredGrid><Piece NumberOfPoints="12">${piece}</Piece></UnstructuredGrid>${tail}</VTKFile>`,
    "latin1",
  );
}

const FILES = {
  Medit: medit(bar),
  "Medit with other sections": bytesOf(
    meditText(bar).replace("Hexahedra", "# faces\nQuadrilaterals 1\n1 2 3 4 7\nTetrahedra\n0\nHEXAHEDRA"),
  ),
  "Medit with no references": bytesOf(meditText(bar).replaceAll(" 0\n", "\n")),
  "Medit in UTF-16": Buffer.from(`\ufeff${meditText(bar).replaceAll("\n", "\r\n")}`, "utf16le"),
  "VTK 3.0 text": legacy("3.0", "ASCII"),
  "VTK 3.0 binary": legacy("3.0", "BINARY"),
  "VTK 5.1 text": legacy("5.1", "ASCII"),
  "VTK 5.1 binary": legacy("5.1", "BINARY"),
  "text .vtu": vtu("ascii"),
  "inline .vtu": vtu("binary"),
  "inline, compressed .vtu": vtu("binary", { zlib: true }),
  "appended, compressed .vtu": vtu("base64", { zlib: true }),
  "raw, big-endian .vtu": vtu("raw", { littleEndian: false }),
};

test.each(Object.entries(FILES))("reads %s", (_, bytes) => expect(readTemplate(bytes)).toEqual(bar));

test("makes any mix of left-handed blocks right-handed", () => {
  const { nodes, blocks } = cactusTemplate();
  const property = fc.property(fc.array(fc.boolean(), { minLength: 11, maxLength: 11 }), (mirrored) => {
    const mixed = blocks.map((node, at) => (mirrored[at >> 3] ? blocks[at ^ 4] : node));
    const read = readTemplate(medit({ nodes, blocks: mixed })).blocks;
    for (let at = 0; at < read.length; at += 8) {
      const edge = (corner) => minus(vectorAt(nodes, read[at + corner]), vectorAt(nodes, read[at]));
      expect(dot(cross(edge(1), edge(3)), edge(4))).toBe(1);
      expect(read.slice(at, at + 8).sort()).toEqual(blocks.slice(at, at + 8).sort());
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("a damaged file gives a template or an InputError", () => {
  const property = fc.property(
    fc.constantFrom(...Object.values(FILES)),
    fc.nat(),
    fc.nat(255),
    fc.boolean(),
    (file, place, byte, cut) => {
      const bytes = new Uint8Array(file);
      bytes[place % bytes.length] = byte;
      try {
        const { nodes, blocks } = readTemplate(cut ? bytes.subarray(0, place % bytes.length) : bytes);
        return blocks.every((node) => Number.isFinite(nodes[3 * node + 2]));
      } catch (error) {
        return error instanceof InputError;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

const cubes = (cells: string) => cubeTemplate(cells.split(" ").map((cell) => [...cell].map(Number)));
const grid = [...Array(27).keys()].map((cell) => cell.toString(3).padStart(3, "0"));
const ring = "000 100 200 210 220 120 020 010";

/** The ring, cut through between its first two blocks. */
function cracked() {
  const { nodes, blocks } = cubes(ring);
  const cut = [1, 2, 5, 6];
  const copies = cut.flatMap((node) => vectorAt(nodes, node));
  const renumbered = blocks.map((node, at) =>
    at >> 3 === 1 && cut.includes(node) ? nodes.length / 3 + cut.indexOf(node) : node,
  );
  return { nodes: Float64Array.from([...nodes, ...copies]), blocks: renumbered };
}

test.each([
  ["an unknown node", withBlocks(first, second.with(2, 12)), /block 2 names node 13, but the nodes run from 1 to 12/],
  ["a collapsed block", withBlocks(first.with(1, 0)), /block 1 names node 1 twice/],
  ["nodes in rows", withBlocks(reordered(first, "01324576")), /block 1, on nodes .* is flat, twisted/],
  [
    "a twisted joint",
    withBlocks(first, reordered(second, "31204567")),
    /blocks 1, 2 join the face on nodes .* by different edges/,
  ],
  ["a repeated block", withBlocks(first, second, second), /blocks 1, 2, 3 all have the face/],
  [
    "a folded block",
    medit({ ...bar, nodes: bar.nodes.map((x) => (x === 2 ? 0.5 : x)) }),
    /block 2, .* folded into a neighbour/,
  ],
  ["two pieces", medit(cubes("000 110")), /several pieces: .* to block 2/],
  ["a crack", medit(cracked()), /do not conform: node \d+ lies on block/],
  [
    "blocks that share only an edge",
    medit(cubes("000 001 101 111 110")),
    /touch only along the edge on nodes [23], [237]|touch only along the edge on nodes 7, 3/,
  ],
  [
    "blocks that share only a node",
    medit(
      cubes(
        grid
          .filter((cell) => /^[01]+$/.test(cell))
          .slice(1, -1)
          .join(" "),
      ),
    ),
    /touch only at node/,
  ],
  ["a cavity", medit(cubes(grid.toSpliced(13, 1).join(" "))), /hollow: it has 2 boundaries/],
  ["tetrahedra", bytesOf(meditText(bar).replace("End", "Tetrahedra 1\n1 2 3 5 0")), /line 21: the mesh has tetrahedra/],
  ["a wedge", bytesOf(String(legacy("3.0", "ASCII")).replace("9 12 11", "9 12 13")), /cell 3 is of VTK type 13/],
  [
    "a wrong count",
    bytesOf(meditText(bar).replace("Vertices\n12", "Vertices\n13")),
    /line 17: 13 nodes need 52 numbers, but 48/,
  ],
  ["too many blocks", bytesOf("MeshVersionFormatted 2\nHexahedra 2001"), /limit of 2000/],
  ["a surface", bytesOf("v 0 0 0"), /not a template/],
])("refuses %s", (_, bytes, message) => {
  expect(() => readTemplate(bytes)).toThrow(InputError);
  expect(() => readTemplate(bytes)).toThrow(message);
});
