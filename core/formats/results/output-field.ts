import type { Field } from "../../base/field.ts";

/** The solved fields at some nodes of one body, as a writer offers them to a physics. */
export interface NodeValues {
  body: number;
  values(name: string): Float64Array;
  /** By x, y and z, three numbers a node. */
  gradients(name: string): Float64Array;
  /** Seen from inside each node's own cell. `state` holds the values that the field depends on. */
  evaluate(field: Field, state?: Float64Array): Float64Array;
}

/** A named field of a result file. */
export interface OutputField {
  name: string;
  components: number;
  type: "Float32" | "Float64";
  /** The components of one node after another. */
  derive(nodes: NodeValues): ArrayLike<number>;
}
