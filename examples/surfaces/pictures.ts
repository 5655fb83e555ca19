// Draws the pictures of docs/surfaces.md. Run it from the root: npx tsx examples/surfaces/pictures.ts
import { mkdirSync, writeFileSync } from "node:fs";
import { mapTriple } from "../../core/base/triple.ts";
import { fitSurface, planFit } from "../../core/fitting/fit.ts";
import { readSurface } from "../../core/formats/surfaces/read-surface.ts";
import { boundaryFaces, boundaryNodes } from "../../core/formats/templates/faces.ts";
import { type Vector, vectorAt } from "../../core/geometry/primitives/vector.ts";
import { evaluatePatch } from "../../core/geometry/splines/evaluate.ts";
import { endOf, type Face, type Model, normalAxisOf, patchOf } from "../../core/geometry/splines/model.ts";
import { cactus, cactusTemplate, objText } from "./cactus.ts";
import { type Facet, type Panel, sideBySide } from "./svg.ts";

const GREEN = 130;
const template = cactusTemplate();
const plan = planFit(template, { degree: 3, elements: 4 });
const fitOf = (member: number): ReturnType<typeof fitSurface> =>
  fitSurface(plan, readSurface(new TextEncoder().encode(objText(cactus(member)))), cactus(member).anchors);

/** Steps of the golden angle keep neighbours apart. */
const hueOf = (item: number): number => Math.round(137.5 * item) % 360;

/** The elements on some faces of a volume. */
function elementsOn({ patches }: Model, faces: Set<Face>): Facet[] {
  return [...faces].flatMap((face) => {
    const patch = patches[patchOf(face)];
    const grid = mapTriple(patch.axes, ({ knots }, axis) =>
      Float64Array.from(axis === normalAxisOf(face) ? [endOf(face)] : new Set(knots)),
    );
    const [width, height] = grid.map((line) => line.length).filter((length) => length > 1);
    const { points } = evaluatePatch(patch, grid);
    const outward = (normalAxisOf(face) + endOf(face)) % 2 === 1;
    return Array.from({ length: width * (height - 1) }, (_, node) => node)
      .filter((node) => (node + 1) % width !== 0)
      .map((node) => [node, node + 1, node + width + 1, node + width].map((corner) => vectorAt(points, corner)))
      .map((corners) => ({ corners: outward ? corners : corners.reverse(), hue: hueOf(patchOf(face)) }));
  });
}

function volumePanel(member: number): Panel {
  const { model, partition } = fitOf(member);
  return { title: `volume of cactus-${member}`, facets: elementsOn(model, new Set(partition.regions)), outlined: true };
}

function partitionPanel(): Panel {
  const { surface, regions } = fitOf(0).partition;
  const facets = [...regions].map((face, triangle) => ({
    corners: [...surface.triangles.subarray(3 * triangle, 3 * triangle + 3)].map((at) =>
      vectorAt(surface.vertices, at),
    ),
    hue: hueOf(face),
  }));
  return { title: "partition of cactus-0", facets };
}

function inputPanels(): Panel[] {
  const { points, quads, anchors } = cactus(0);
  const nodeAt = (node: number): Vector => vectorAt(template.nodes, node);
  const front = [...boundaryNodes(template)].filter((node) => nodeAt(node)[1] === 0);
  return [
    {
      title: "template, with its front nodes",
      facets: boundaryFaces(template).map(({ block, nodes }) => ({ corners: nodes.map(nodeAt), hue: hueOf(block) })),
      marks: front.map((node) => [node + 1, nodeAt(node)]),
      outlined: true,
    },
    {
      title: "cactus-0, with their anchors",
      facets: quads.map((quad) => ({ corners: quad.map((at) => points[at]), hue: GREEN })),
      marks: front.map((node) => [node + 1, anchors.get(node) as Vector]),
    },
  ];
}

mkdirSync("docs/images", { recursive: true });
writeFileSync("docs/images/surfaces-input.svg", sideBySide(inputPanels()));
writeFileSync("docs/images/surfaces-fit.svg", sideBySide([partitionPanel(), volumePanel(0), volumePanel(1)]));
