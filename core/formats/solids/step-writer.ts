import { cross, minus, norm, plus, scaled, type Vector } from "../../geometry/primitives/vector.ts";
import type { Polyhedron } from "../../geometry/shapes/polyhedra.ts";

/** Adds an entity, and gives the reference to it. */
type Add = (entity: string) => string;

const SI_PREFIXES = { m: "$", cm: ".CENTI.", mm: ".MILLI.", um: ".MICRO." };
export type StepUnit = keyof typeof SI_PREFIXES | "in";

/** A real number must have its point. */
const real = (value: number): string =>
  String(value)
    .toUpperCase()
    .replace(/^(-?\d+)(?=E|$)/, "$1.");

function text(value: string): string {
  const wide = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const escaped = value
    .replace(/['\\]/g, "$&$&")
    .replace(/[^ -~]+/g, (run) => `\\X2\\${run.split("").map(wide).join("")}\\X0\\`);
  return `'${escaped}'`;
}

function addContext(add: Add, unit: StepUnit): string {
  let length = add(`(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(${SI_PREFIXES[unit === "in" ? "mm" : unit]},.METRE.))`);
  if (unit === "in") {
    const inch = add(`LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),${length})`);
    const dimensions = add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    length = add(`(CONVERSION_BASED_UNIT('INCH',${inch}) LENGTH_UNIT() NAMED_UNIT(${dimensions}))`);
  }
  const angle = add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
  const solidAngle = add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
  const uncertainty = add(
    `UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7),${length},'distance_accuracy_value','')`,
  );
  const assigned = `GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${uncertainty})) GLOBAL_UNIT_ASSIGNED_CONTEXT((${length},${angle},${solidAngle}))`;
  return add(`(GEOMETRIC_REPRESENTATION_CONTEXT(3) ${assigned} REPRESENTATION_CONTEXT('','3D'))`);
}

function addFaces(add: Add, { vertices, faces }: Polyhedron): string[] {
  const direction = (vector: Vector): string => add(`DIRECTION('',(${scaled(vector, 1 / norm(vector)).map(real)}))`);
  const points = vertices.map((vertex) => add(`CARTESIAN_POINT('',(${vertex.map(real)}))`));
  const corners = points.map((point) => add(`VERTEX_POINT('',${point})`));
  const edges = new Map<string, string>();
  const side = (from: number, to: number): string => {
    const opposite = edges.get(`${to} ${from}`);
    if (opposite) return add(`ORIENTED_EDGE('',*,*,${opposite},.F.)`);
    const vector = add(`VECTOR('',${direction(minus(vertices[to], vertices[from]))},1.)`);
    const edge = add(`EDGE_CURVE('',${corners[from]},${corners[to]},${add(`LINE('',${points[from]},${vector})`)},.T.)`);
    edges.set(`${from} ${to}`, edge);
    return add(`ORIENTED_EDGE('',*,*,${edge},.T.)`);
  };
  return faces.map(({ ring }) => {
    const next = (at: number): number => ring[(at + 1) % ring.length];
    const offset = (vertex: number): Vector => minus(vertices[vertex], vertices[ring[0]]);
    const normal = ring.map((vertex, at) => cross(offset(vertex), offset(next(at)))).reduce(plus);
    const axes = add(`AXIS2_PLACEMENT_3D('',${points[ring[0]]},${direction(normal)},${direction(offset(ring[1]))})`);
    const loop = add(`EDGE_LOOP('',(${ring.map((vertex, at) => side(vertex, next(at)))}))`);
    return add(`ADVANCED_FACE('',(${add(`FACE_OUTER_BOUND('',${loop},.T.)`)}),${add(`PLANE('',${axes})`)},.T.)`);
  });
}

function addColour(add: Add, face: string, colour: string): string {
  const rgb = add(`COLOUR_RGB('',${[...Buffer.from(colour.slice(1), "hex")].map((byte) => real(byte / 255))})`);
  const fill = add(`FILL_AREA_STYLE('',(${add(`FILL_AREA_STYLE_COLOUR('',${rgb})`)}))`);
  const side = add(`SURFACE_SIDE_STYLE('',(${add(`SURFACE_STYLE_FILL_AREA(${fill})`)}))`);
  const style = add(`PRESENTATION_STYLE_ASSIGNMENT((${add(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`);
  return add(`STYLED_ITEM('colour',(${style}),${face})`);
}

function addPart(add: Add, body: Polyhedron, application: string, context: string): void {
  const name = text(body.name);
  const product = add(`PRODUCT(${name},${name},'',(${add(`PRODUCT_CONTEXT('',${application},'mechanical')`)}))`);
  add(`PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(${product}))`);
  const formation = add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
  const stage = add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`);
  const shape = add(`PRODUCT_DEFINITION_SHAPE('','',${add(`PRODUCT_DEFINITION('design','',${formation},${stage})`)})`);
  const faces = addFaces(add, body);
  const solid = add(`MANIFOLD_SOLID_BREP(${name},${add(`CLOSED_SHELL('',(${faces}))`)})`);
  add(
    `SHAPE_DEFINITION_REPRESENTATION(${shape},${add(`ADVANCED_BREP_SHAPE_REPRESENTATION('',(${solid}),${context})`)})`,
  );
  const styles = body.faces.flatMap(({ colour }, face) => (colour ? [addColour(add, faces[face], colour)] : []));
  if (styles.length > 0) add(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(${styles}),${context})`);
}

/** Polyhedra as a STEP file (AP214), a part each, with their names and colours. */
export function writeStep(bodies: Polyhedron[], unit: StepUnit = "mm"): string {
  const entities: string[] = [];
  const add: Add = (entity) => `#${entities.push(`#${entities.length + 1}=${entity};`)}`;
  const application = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
  add(`APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,${application})`);
  const context = addContext(add, unit);
  for (const body of bodies) addPart(add, body, application, context);
  return [
    "ISO-10303-21;",
    "HEADER;",
    "FILE_DESCRIPTION((''),'2;1');",
    "FILE_NAME('','',(''),(''),'isofleet','isofleet','');",
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
    "ENDSEC;",
    "DATA;",
    ...entities,
    "ENDSEC;",
    "END-ISO-10303-21;\n",
  ].join("\n");
}
