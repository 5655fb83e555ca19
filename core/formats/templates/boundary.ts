import { InputError } from "../../base/errors.ts";
import { boundingBox, diagonalOf, forOverlappingPairs, padded, union } from "../../geometry/primitives/box.ts";
import { plus, scaled, vectorAt } from "../../geometry/primitives/vector.ts";
import { CROWDED, nextCorner, pairSides } from "../../geometry/surfaces/edges.ts";
import { findShells, pinchedCorner } from "../../geometry/surfaces/shell.ts";
import { Foot } from "../../geometry/surfaces/triangle.ts";
import type { Surface, Template } from "../../geometry/surfaces/types.ts";
import { type BlockFace, boundaryFaces, listNumbers } from "./faces.ts";

/** As a share of the diagonal. */
const CONTACT = 1e-6;

/** Four triangles round the centre of each face. Nodes keep their numbers. */
function skinOf({ nodes }: Template, faces: BlockFace[]): Surface {
  const centres = faces.flatMap((face) => scaled(face.nodes.map((node) => vectorAt(nodes, node)).reduce(plus), 0.25));
  const triangles = faces.flatMap((face, index) =>
    face.nodes.flatMap((node, corner) => [node, face.nodes[(corner + 1) % 4], nodes.length / 3 + index]),
  );
  return { vertices: new Float64Array([...nodes, ...centres]), triangles: new Int32Array(triangles) };
}

/** A node on a face that is not its own is a hanging node, or one side of a crack. */
function checkContacts({ nodes }: Template, faces: BlockFace[], { vertices }: Surface): void {
  const boxes = faces.map((face) => boundingBox(new Float64Array(face.nodes.flatMap((node) => vectorAt(nodes, node)))));
  const tolerance = CONTACT * diagonalOf(union(boxes));
  const foot = new Foot();
  const liesOn = (node: number, face: number): boolean =>
    faces[face].nodes.some((corner, at, corners) => {
      foot.drop(vertices, corner, corners[(at + 1) % 4], nodes.length / 3 + face, ...vectorAt(nodes, node));
      return foot.squared <= tolerance ** 2;
    });
  const check = (owner: number, face: number): void => {
    const node = faces[owner].nodes.find((each) => !faces[face].nodes.includes(each) && liesOn(each, face));
    if (node === undefined) return;
    const cause = `node ${node + 1} lies on block ${faces[face].block + 1}, on the face with nodes ${listNumbers(faces[face].nodes)}`;
    throw new InputError(`the blocks do not conform: ${cause}. Neighbours must share all four nodes of a face`);
  };
  forOverlappingPairs(
    boxes.map((box) => padded(box, tolerance)),
    (first, second) => {
      check(first, second);
      check(second, first);
    },
  );
}

/** The boundary must be what a surface is: one closed, manifold shell. */
export function checkBoundary(template: Template): void {
  const faces = boundaryFaces(template);
  if (faces.length === 0) throw new InputError("the template has no boundary. Remove the blocks that are listed twice");
  const skin = skinOf(template, faces);
  checkContacts(template, faces, skin);
  const { triangles } = skin;
  const twins = pairSides(triangles);
  const touching = (place: string): InputError =>
    new InputError(
      `blocks touch only ${place}, so the boundary is not manifold. Part them, or fill the gap with a block`,
    );
  const side = twins.indexOf(CROWDED);
  if (side >= 0)
    throw touching(`along the edge on nodes ${listNumbers([triangles[side], triangles[nextCorner(side)]])}`);
  const corner = pinchedCorner(skin, twins);
  if (corner >= 0) throw touching(`at node ${triangles[corner] + 1}`);
  const shells = findShells(twins);
  if (shells.length === 1) return;
  const node = triangles[3 * shells[0].first];
  throw new InputError(`the template is hollow: it has ${shells.length} boundaries, one at node ${node + 1}. Fill it`);
}
