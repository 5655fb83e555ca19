import type { Model } from "../../../geometry/splines/model.ts";
import type { VectorEquation, VectorSystem } from "../../vector-system.ts";
import type { Workspace } from "../assembly/workspace.ts";

export function vectorSystemOn(
  _workspace: Workspace,
  _model: Model,
  _equation: VectorEquation,
  _storageBytes: number,
): VectorSystem {
  throw new Error("vector equations are not available on patches");
}
