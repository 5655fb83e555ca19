export type CadFormat = "STEP" | "IGES";

export interface CadRequest {
  format: CadFormat;
  bytes: Uint8Array;
  /** How far a side may lie from its curve, as a share of the mean side of the bounding box. */
  deflection: number;
  /** The angle, in radians, through which a curve may turn along one side. */
  angle: number;
}

/** A solid, a shell or some loose faces, in millimetres. Each face has vertices of its own. */
export interface CadMesh {
  name: string;
  vertices: Float64Array;
  triangles: Int32Array;
  /** `end` counts the triangles up to and with this face. */
  faces: { end: number; colour?: string }[];
}

/** `meshes` is absent where the library gave up. `messages` is what it printed. */
export interface CadReply {
  meshes?: CadMesh[];
  messages: string[];
}

/** What comes in place of a reply where the library threw, or could not be loaded. */
export interface CadCrash {
  crash: string;
  code?: string;
}
