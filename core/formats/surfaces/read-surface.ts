import { InputError } from "../../base/errors.ts";
import { boundingBox, diagonalOf } from "../../geometry/primitives/box.ts";
import { OPEN, pairSides, sidesThatAre } from "../../geometry/surfaces/edges.ts";
import { outwardShell } from "../../geometry/surfaces/shell.ts";
import { stitchSlits } from "../../geometry/surfaces/stitch.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import {
  dropFlatAndRepeated,
  dropUnusedVertices,
  weldNearVertices,
  weldShortEdges,
} from "../../geometry/surfaces/weld.ts";
import { readPolygons } from "./read-polygons.ts";
import { triangulate } from "./triangulate.ts";

/** Between these, products of several lengths neither overflow nor vanish. */
const LEAST_DIAGONAL = 1e-30;
const MOST_DIAGONAL = 1e30;
/** As a share of the cube on the diagonal. */
const LEAST_VOLUME = 1e-12;

interface Repair {
  weld: (surface: Surface, tolerance: number) => Surface;
  /** As a share of the diagonal. */
  tolerance: number;
}

/** It closes seams and spoils little, so the fault that it leaves is the one to report. */
const USUAL_REPAIR: Repair = { weld: weldNearVertices, tolerance: 1e-6 };
/** The file's own joins come first, since fingers that touch are not joined. The last spares the finest detail. */
const REPAIRS: Repair[] = [
  { weld: weldShortEdges, tolerance: 1e-6 },
  USUAL_REPAIR,
  { weld: weldNearVertices, tolerance: 1e-5 },
  { weld: weldShortEdges, tolerance: 1e-13 },
];

function repaired(raw: Surface, diagonal: number, { weld, tolerance: share }: Repair): Surface {
  const tolerance = share * diagonal;
  let surface = dropFlatAndRepeated(weld(raw, tolerance), tolerance);
  let twins = pairSides(surface.triangles);
  if (twins.includes(OPEN)) {
    // Flat triangles that lie side by side leave a slit wider than each of them.
    surface = stitchSlits(surface, sidesThatAre(OPEN, twins), 2 * tolerance);
    twins = pairSides(surface.triangles);
  }
  return dropUnusedVertices(outwardShell(surface, twins, LEAST_VOLUME * diagonal ** 3));
}

/** The triangles of an OBJ, STL, PLY or OFF file, unmended. */
export function readTriangles(bytes: Uint8Array): Surface {
  const polygons = readPolygons(bytes);
  const raw = dropUnusedVertices({ vertices: polygons.vertices, triangles: triangulate(polygons) });
  const diagonal = raw.triangles.length > 0 ? diagonalOf(boundingBox(raw.vertices)) : 0;
  if (!(diagonal >= LEAST_DIAGONAL && diagonal <= MOST_DIAGONAL)) {
    const limits = `outside the limits of ${LEAST_DIAGONAL} and ${MOST_DIAGONAL}`;
    throw new InputError(`the surface measures ${diagonal} across, which is ${limits}. Check its coordinates`);
  }
  return raw;
}

/** Reads OBJ, STL, PLY or OFF, and mends what can be mended without changing the shape. Errors name no file. */
export function readSurface(bytes: Uint8Array): Surface {
  const raw = readTriangles(bytes);
  const diagonal = diagonalOf(boundingBox(raw.vertices));
  let fault: unknown;
  for (const repair of REPAIRS) {
    try {
      return repaired(raw, diagonal, repair);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (repair === USUAL_REPAIR) fault = error;
    }
  }
  throw fault;
}
