import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { seededRandom } from "../../../../core/base/random.ts";
import { readSurface } from "../../../../core/formats/surfaces/read-surface.ts";
import { binaryStl, bytesOf, ell, halves, measure, obj, pack, skin } from "./samples.ts";

const { points, quads } = ell();
const triangles = halves(quads);
const rows = (items, line) => items.map((item, index) => `${line(item, index)}\n`).join("");

function expectSolid(bytes, { volume = 3, area = 14, genus = 0 } = {}) {
  const figures = measure(readSurface(bytes));
  expect(figures).toMatchObject({ closed: true, genus });
  expect(figures.volume / volume).toBeCloseTo(1, 5);
  expect(figures.area / area).toBeCloseTo(1, 5);
  expect(figures.leastArea / area).toBeGreaterThan(1e-6);
}

const plyHeader = (format) =>
  `ply\nformat ${format} 1.0\ncomment element face 9\nelement camera 1\nproperty list uchar float view\nelement vertex 16\n` +
  "property uchar red\nproperty double z\nproperty float x\nproperty short y\nproperty float quality\n" +
  "element face 14\nproperty uchar flags\nproperty list uchar int vertex_index\nproperty list uchar float texcoord\nend_header\n";
const textPly = `${plyHeader("ascii")}2 1 1\n${rows(points, ([x, y, z]) => `255 ${z} ${x} ${y} nan`)}${rows(quads, (quad) => `0 4 ${quad.join(" ")} 2 0.5 0.5`)}`;
const binaryPly = (order, lineEnd = "\n") =>
  pack(order === "little", [
    plyHeader(`binary_${order}_endian`).replaceAll("\n", lineEnd),
    ["Uint8", 10],
    ["Float32", ...Array(10).fill(1)],
    ...points.flatMap(([x, y, z]) => [
      ["Uint8", 10],
      ["Float64", z],
      ["Float32", x],
      ["Int16", y],
      ["Float32", Number.NaN],
    ]),
    ...quads.flatMap((quad) => [
      ["Uint8", 0, 4],
      ["Int32", ...quad],
      ["Uint8", 1],
      ["Float32", 0.5],
    ]),
  ]);
const off = (head) =>
  `${head}\n${rows(points, (point) => `${point.join(" ")} 9 9 9 1`)}${rows(quads, (quad) => `4 ${quad.join(" ")} 0.5 0 0`)}`;
const binaryOff = (littleEndian) =>
  pack(littleEndian, [
    "NOFF BINARY\n",
    ["Int32", 16, 14, 0],
    ...points.map((point) => ["Float32", ...point, 0, 0, 1]),
    ...quads.flatMap((quad) => [
      ["Int32", 4, ...quad, 1],
      ["Float32", 0.5],
    ]),
  ]);
const facet = (triangle) =>
  `facet normal nan 0 0\nouter loop\n${rows(triangle, (at) => `vertex ${points[at].join(" ")}`)}endloop\nendfacet`;
const textStl = `solid vertex colours\n${rows(triangles, facet)}endsolid vertex colours\n`;
const richObj = `mtllib C:\\maps\\\no ell\n${rows(points, (point) => `v ${point.join(" ")} 0.1 0.2 0.3\nvn 0 0 1`)}s off\nl 1 2\n${rows(quads, ([a, b, c, d]) => `g part\nf ${a - 16}/1/1 ${b + 1}//1 \\\n ${c + 1}/1 ${d - 16} # quad`)}`;

const FILES = {
  "OBJ with colours, groups, negative indices and continued lines": bytesOf(richObj),
  "OBJ in UTF-16 with CRLF": Buffer.from(`\ufeff${richObj.replaceAll("\n", "\r\n")}`, "utf16le"),
  "OBJ with faces before vertices": bytesOf(
    String(Buffer.from(obj(points, quads)))
      .split("\n")
      .sort((a, b) => a.charCodeAt(0) - b.charCodeAt(0) || 0)
      .filter(Boolean)
      .join("\n"),
  ),
  "text STL": bytesOf(textStl),
  "text STL in capitals": bytesOf(textStl.toUpperCase()),
  "binary STL": binaryStl(points, triangles),
  'binary STL that starts with "solid"': binaryStl(points, triangles, { header: "solid ell\n" }),
  "binary STL with no count": binaryStl(points, triangles, { count: 0 }),
  "big-endian STL": binaryStl(points, triangles, { littleEndian: false }),
  "padded STL": Buffer.concat([binaryStl(points, triangles), Buffer.alloc(7)]),
  "text PLY": bytesOf(textPly),
  "little-endian PLY": binaryPly("little"),
  "big-endian PLY": binaryPly("big"),
  "binary PLY with a CRLF header": binaryPly("little", "\r\n"),
  "PLY of strips": bytesOf(
    `ply\nformat ascii 1.0\nelement vertex 16\n${rows([..."xyz"], (axis) => `property float ${axis}`)}element tristrips 1\nproperty list int int vertex_indices\nend_header\n${rows(points, (point) => point.join(" "))}70\n${rows(quads, ([a, b, c, d]) => `${a} ${b} ${d} ${c} -1`)}`,
  ),
  "coloured OFF": bytesOf(off("# a comment\nCOFF\n16 14 0")),
  "OFF with its counts on the keyword": bytesOf(off("OFF16 14 0")),
  "OFF with no keyword": bytesOf(off("16 14 0")),
  "big-endian OFF": binaryOff(false),
  "little-endian OFF": binaryOff(true),
};

describe("formats", () => {
  test.each(Object.entries(FILES))("reads %s", (_, bytes) => expectSolid(bytes));

  test("a damaged file gives a closed surface or an InputError", () => {
    const damage = fc.tuple(fc.constantFrom(...Object.values(FILES)), fc.nat(), fc.nat(255), fc.boolean());
    const property = fc.property(damage, ([file, place, byte, cut]) => {
      const bytes = new Uint8Array(file);
      bytes[place % bytes.length] = byte;
      let surface: ReturnType<typeof readSurface>;
      try {
        surface = readSurface(cut ? bytes.subarray(0, place % bytes.length) : bytes);
      } catch (error) {
        return error instanceof InputError;
      }
      return measure(surface).closed;
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});

describe("mending", () => {
  test("splits non-convex polygons, with corners in line, inside their outline", () => {
    const outline = [
      [0, 0],
      [1, 0],
      [2, 0],
      [2, 1],
      [1, 1],
      [1, 2],
      [0, 2],
      [0, 1],
    ];
    const prism = [0, 1].flatMap((z) => outline.map(([x, y]) => [x, y, z]));
    const walls = outline.map((_, at) => [at, (at + 1) % 8, 8 + ((at + 1) % 8), 8 + at]);
    for (let start = 0; start < 8; start++) {
      const cap = outline.map((_, at) => (start + at) % 8);
      expectSolid(obj(prism, [...walls, cap, cap.map((at) => at + 8)]));
    }
  });

  test("splits a dart along its inner diagonal, though that is the longer", () => {
    const prism = [0, 1].flatMap((z) => [
      [0, 0, z],
      [9, -1, z],
      [8, 0, z],
      [9, 1, z],
    ]);
    const walls = [0, 1, 2, 3].map((at) => [at, (at + 1) % 4, 4 + ((at + 1) % 4), 4 + at]);
    expectSolid(obj(prism, [...walls, [0, 1, 2, 3], [5, 6, 7, 4]]), {
      volume: 8,
      area: 16 + 2 * Math.hypot(9, 1) + 2 * Math.SQRT2,
    });
  });

  test("keeps vertices apart that the file keeps apart", () => {
    const horseshoe = skin([
      [0, 0, 0],
      [1, 0, 0],
      [2, 0, 0],
      [0, 1, 0],
      [2, 1, 0],
    ]);
    const touching = horseshoe.points.map(([x, y, z]) => (y === 2 && (x === 1 || x === 2) ? [1.5, y, z] : [x, y, z]));
    expect(measure(readSurface(obj(touching, horseshoe.quads)))).toMatchObject({ closed: true, genus: 0 });
  });

  test("any mix of the usual faults, at any scale and place, gives the same solid", () => {
    const ring = skin([0, 1, 2, 3, 5, 6, 7, 8].map((cell) => [cell % 3, Math.floor(cell / 3), 0]));
    const property = fc.property(fc.nat(), fc.integer({ min: -9, max: 9 }), (seed, power) => {
      const random = seededRandom(seed);
      const all = [...ring.points, [1e9, 0, 0]];
      const add = (point) => all.push(point) - 1;
      const copy = (at) => add(all[at].map((x) => x + random(-1e-7, 1e-7)));
      const between = (a, b) => {
        const share = Math.floor(random(1, 8)) / 8;
        return add(all[a].map((x, axis) => x + share * (all[b][axis] - x)));
      };
      const faults = [
        (a, b, c) => [[a, b, c]],
        (a, b, c) => [[c, b, a]],
        (a, b, c) => [
          [a, b, c],
          [b, a, c],
          [a, a, b],
        ],
        (a, b, c) => [[copy(a), copy(b), c]],
        (a, b, c, m = between(a, b)) => [
          [a, m, c],
          [m, b, c],
        ],
        (a, b, c, m = between(b, c)) => [
          [a, b, m],
          [a, m, c],
          [b, c, m],
        ],
        (a, b, c, twin = copy(a)) => [
          [twin, b, c],
          [a, b, twin],
          [a, twin, c],
        ],
      ];
      const faces = halves(ring.quads).flatMap(([a, b, c]) => faults[Math.floor(random(0, faults.length))](a, b, c));
      const scale = 10 ** power;
      const placed = all.map((point) => point.map((x) => scale * (x + 1000)));
      expectSolid(obj(placed, faces), { volume: 8 * scale ** 3, area: 32 * scale ** 2, genus: 1 });
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });
});

describe("refusals", () => {
  const withCube = (corner) => {
    const cube = skin([corner]);
    return obj([...points, ...cube.points], [...quads, ...cube.quads.map((quad) => quad.map((at) => at + 16))]);
  };
  const joined = (corner) => {
    const { points, quads } = skin([[0, 0, 0], corner]);
    return obj(points, quads);
  };
  // The projective plane on six vertices.
  const oneSided = "012 023 034 045 051 124 235 341 452 513".split(" ").map((face) => [...face].map(Number));
  const curve = [0, 1, 2, 3, 4, 5].map((t) => [t, t * t, t ** 3]);
  test.each([
    ["a hole", obj(points, quads.slice(1)), /open: 4 edges .* from \(0, 0, 0\) to \(1, 0, 0\)/],
    ["two shells", withCube([5, 0, 0]), /2 separate shells.* 12 triangles, at \(5, 0, 0\)/],
    ["a shared edge", joined([1, 1, 0]), /more than two faces meet at the edge from \(1, 1, .\) to \(1, 1, .\)/],
    ["a shared point", joined([1, 1, 1]), /single point \(1, 1, 1\)/],
    ["a one-sided surface", obj(curve, oneSided), /no inside and outside/],
    [
      "a flat surface",
      obj(
        [
          [0, 0, 0],
          [1, 0, 0],
          [1, 1, 0],
          [0, 1, 0],
        ],
        [
          [0, 1, 2],
          [0, 2, 3],
          [1, 0, 3],
          [1, 3, 2],
        ],
      ),
      /no volume/,
    ],
    ["an unknown vertex", obj(points, [[0, 1, 16], ...quads]), /line 17: a face names vertex 17, but the file has 16/],
    ["a short vertex", bytesOf("v 0 0 0\nv 1 2\nv 3 4 5"), /line 2: a vertex needs three/],
    ["a cloud of points", obj(points, []), /no faces/],
    ["NaN", binaryStl([[Number.NaN, 0, 0], ...points.slice(1)], triangles), /triangle 1 .* not a finite/],
    ["a truncated STL file", binaryStl(points, triangles).subarray(0, 500), /truncated/],
    ["a truncated PLY file", binaryPly("big").subarray(0, 700), /byte \d+: the data end before a face/],
    ["too many faces", bytesOf("OFF\n3 2000001 0\n"), /limit of 2000000/],
    ["too large a face", obj(points, [Array(10_001).fill(0)]), /face 1 .* limit of 10000 corners/],
    ["an archive", gzipSync(richObj), /compressed/],
    ["a template", bytesOf("MeshVersionFormatted 2"), /template/],
    ["an empty file", bytesOf(""), /empty/],
  ])("refuses %s", (_, bytes, message) => {
    expect(() => readSurface(bytes)).toThrow(InputError);
    expect(() => readSurface(bytes)).toThrow(message);
  });
});
