import { describe, expect, test } from "vitest";
import { triangulateCad } from "../../../../core/formats/solids/cad-pool.ts";
import { MAX_CAD_BYTES } from "../../../../core/formats/solids/read-cad.ts";
import { declaredMetres, isSolidFile, readSolid } from "../../../../core/formats/solids/read-solid.ts";
import { writeStep } from "../../../../core/formats/solids/step-writer.ts";
import { writeGismo } from "../../../../core/formats/splines/gismo-writer.ts";
import { heatSink } from "../../../../core/geometry/shapes/heat-sink.ts";
import { extrudedSink } from "../../../../core/geometry/shapes/polyhedra.ts";
import { inspectSolid } from "../../../../core/geometry/solids/inspection.ts";
import { ballStep, block, boxSoup, stlText } from "../../../support/meshes.ts";

async function read(content, options?) {
  const { solid, ...rest } = await readSolid(Buffer.from(content), options);
  return { ...inspectSolid(solid), ...rest };
}

const brick = block("brick", [0, 0, 0], [1, 2, 3]);
const step = writeStep([brick]);

/** The brick's six faces, loose, each a bilinear spline surface. */
function igesText(unit = "2,2HMM") {
  const line = (text, section, number) => `${text.padEnd(72)}${section}${String(number).padStart(7)}`;
  const columns = (...fields) => fields.map((field) => String(field).padStart(8)).join("");
  const globals = [
    "1H,,1H;,5Ha,b;c,4Hfile,1Hx,1Hx,32,38,6,308,15,1Hx,1.,",
    `${unit},1,1.,15H20200101.000000,1.E-6,9.,1Hx,1Hx,11,0;`,
  ];
  const entries = brick.faces.flatMap((_, face) => [
    columns(128, 2 * face + 1, 0, 0, 0, 0, 0, 0, "00000000"),
    columns(128, 0, 0, 2, 0),
  ]);
  const data = brick.faces.flatMap(({ ring: [a, b, c, d] }, face) =>
    [
      "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,",
      `${[a, b, d, c].flatMap((at) => brick.vertices[at])},0,1,0,1;`,
    ].map((text) => text.padEnd(64) + columns(2 * face + 1)),
  );
  const sections = Object.entries({ S: [""], G: globals, D: entries, P: data });
  const counts = sections.map(([letter, lines]) => letter + String(lines.length).padStart(7)).join("");
  return `${[...sections.flatMap(([letter, lines]) => lines.map((text, at) => line(text, letter, at + 1))), line(counts, "T", 1)].join("\n")}\n`;
}

function binaryStl() {
  const bytes = Buffer.alloc(84 + 50 * 12);
  bytes.writeUInt32LE(12, 80);
  for (const [at, x] of boxSoup([0, 0, 0], [1, 2, 3]).flat(2).entries())
    bytes.writeFloatLE(x, 96 + 50 * Math.floor(at / 9) + 4 * (at % 9));
  return bytes;
}

const rows = (items, prefix) => items.map((item) => `${prefix}${item.join(" ")}\n`).join("");
const rings = brick.faces.map(({ ring }) => ring);
const listed = rows(brick.vertices, "") + rows(rings, "4 ");
const TEXTS = {
  STEP: step,
  IGES: igesText(),
  STL: stlText(boxSoup([0, 0, 0], [1, 2, 3])),
  OBJ: `# brick\n${rows(brick.vertices, "v ")}${rows(
    rings.map((ring) => ring.map((at) => at + 1)),
    "f ",
  )}`,
  OFF: `OFF\n8 6 0\n${listed}`,
  PLY: `ply\nformat ascii 1.0\nelement vertex 8\n${rows([["x"], ["y"], ["z"]], "property float ")}element face 6\nproperty list uchar int vertex_indices\nend_header\n${listed}`,
};

test.each(Object.entries(TEXTS))("%s is told by content and read, in any encoding", async (_, text) => {
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    Buffer.from(`\ufeff${text}`, "utf16le"),
  ]) {
    expect(isSolidFile(bytes)).toBe(true);
    expect(await read(bytes)).toMatchObject({
      volume: expect.closeTo(6, 9),
      area: expect.closeTo(22, 9),
      warnings: [],
    });
  }
});

test("spline files and others are no solids", () => {
  const texts = [
    writeGismo(heatSink({ fins: 2, height: 1 })),
    "700 1 0 0\n3 0\n",
    "MFEM NURBS mesh v1.0\n",
    "# nurbs mesh v.2.1\n3 3 1\n",
    "",
  ];
  expect(texts.filter((text) => isSolidFile(Buffer.from(text)))).toEqual([]);
});

describe("units", () => {
  test.each([
    [writeStep([brick], "m"), 1],
    [writeStep([brick], "cm"), 0.01],
    [writeStep([brick], "um"), 1e-6],
    [writeStep([brick], "in"), 0.0254],
    [igesText("1,4HINCH"), 0.0254],
    [igesText("6,1HM"), 1],
    [igesText("3,2HCM"), 0.01],
  ])("a CAD file keeps its own or is converted (%#)", async (text, metres) => {
    expect(declaredMetres(Buffer.from(text))).toBe(metres);
    expect(await read(text)).toMatchObject({ metres, volume: expect.closeTo(6, 6) });
    expect((await read(text, { metres: 1e-3 })).volume / (1e3 * metres) ** 3).toBeCloseTo(6, 6);
  });

  test("a mesh has none, and is never scaled", async () => {
    expect(declaredMetres(binaryStl())).toBeUndefined();
    expect((await read(binaryStl(), { metres: 0.0254 })).volume).toBeCloseTo(6, 12);
  });
});

test("face numbers, colours and names are kept", async () => {
  const chip = block("l'été <1>", [-5, -5, -1], [5, 5, 0]);
  chip.faces[0].colour = "#1280c4";
  const { bodies, contacts, faces } = await read(writeStep([extrudedSink({ fins: 3, height: 10 }), chip]));
  expect(bodies).toEqual([
    { name: "sink", volume: expect.closeTo(6400 + 3 * 13 * 40, 6) },
    { name: "l'été <1>", volume: expect.closeTo(100, 6) },
  ]);
  expect(contacts).toEqual([{ bodies: [0, 1], area: expect.closeTo(100, 9) }]);
  expect(faces.filter(({ colour }) => colour)).toMatchObject([
    { number: 1, body: 0, colour: "#ff0000", area: expect.closeTo(1500, 9), normal: [0, 0, -1] },
    { number: 17, body: 1, colour: "#1280c4", centre: [0, 0, expect.closeTo(-1, 9)] },
  ]);
});

test("curved faces get as many triangles as the accuracy needs", async () => {
  for (const accuracy of [0.04, 0.01]) {
    const error = 1 - (await read(ballStep, { accuracy })).volume / ((4 * Math.PI) / 3);
    expect(error).toBeLessThan(0.2 * accuracy);
    expect(error).toBeGreaterThan(0.05 * accuracy);
  }
});

test.each([
  ["a truncated STEP file", step.slice(0, 3000), "STEP file is truncated"],
  ["a truncated IGES file", igesText().slice(0, 1500), "IGES file is truncated"],
  ["a truncated STL file", binaryStl().subarray(0, 400), "truncated"],
  ["an IGES file that lost a line", igesText().replace(/^128,.*\n/m, ""), "IGES file is damaged"],
  ["a STEP file that lost a line", step.replace(/.*CLOSED_SHELL.*\n/, ""), "STEP file is damaged"],
  ["a missing face", step.replace(/(CLOSED_SHELL\('',\()#\d+,/, "$1"), "a face is missing"],
  ["a STEP file with no shape", writeStep([]), "holds no solids"],
  [
    "linked parts",
    step.replace("DATA;", "DATA;\n#9000=DOCUMENT_FILE('nut.stp','','',#1,'',$);"),
    'other files, such as "nut.stp"',
  ],
  ["a CAD file past the limit", Buffer.concat([Buffer.from(step), Buffer.alloc(MAX_CAD_BYTES, " ")]), "limit of 64 MB"],
])("%s is refused with the cause", async (_, content, message) => {
  expect(isSolidFile(Buffer.from(content))).toBe(true);
  await expect(read(content)).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
});

test("a reader that overruns its deadline is stopped, and the next files are read", async () => {
  const endless = { format: "STEP", bytes: Buffer.from(ballStep), deflection: 1e-6, angle: 1e-3 } as const;
  await expect(triangulateCad(endless, 0.05)).rejects.toThrow("not read within the limit of 0.05 s");
  const results = await Promise.all(
    [1, 2, 3].map((height) => read(writeStep([block("b", [0, 0, 0], [1, 1, height])]))),
  );
  expect(results.map(({ volume }) => volume)).toEqual([1, 2, 3].map((volume) => expect.closeTo(volume, 9)));
});
