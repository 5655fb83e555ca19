/** The nodes on which the results of a solid are drawn. */
export interface NodeMesh {
  /** x, y and z of each node. */
  points: Float64Array;
  /** For each node, its body. They ascend. */
  bodies: Int32Array;
  /** The part's own surface, three nodes a triangle. */
  triangles: Int32Array;
  /** Cells inside it, eight nodes each in VTK's order. */
  hexahedra: Int32Array;
}

export interface NodalField {
  values: Float64Array;
  /** By x, y and z, three numbers a node. */
  gradients: Float32Array;
}
