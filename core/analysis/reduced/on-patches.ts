import type { Model, Patch } from "../../geometry/splines/model.ts";
import { measurePatch, type ShapeVerdict } from "../../geometry/volumes/check.ts";
import { doubtfulElements } from "../../geometry/volumes/jacobian.ts";
import type { Team } from "../../numerics/threads/team.ts";
import { physicsOf } from "../../physics/table.ts";
import { createWorkspace, type Workspace } from "../../spaces/patches/assembly/workspace.ts";
import { judgeModel, PatchSpace } from "../../spaces/patches/patch-space.ts";
import { PatchSites } from "../../spaces/patches/reduced/patch-sites.ts";
import { type Review, scalarData, vectorData } from "../../spaces/patches/review/review.ts";
import { type PatchChoice, refinePatches } from "../accuracy/on-patches.ts";
import type { SolveOn } from "../accuracy/patches/trials.ts";
import { meshWarnings } from "../accuracy/trend.ts";
import type { Limits, Task } from "../task.ts";
import { thirdsOf } from "./posing.ts";
import { Doubtful, inFrame, type Parameters, type SolvedOnMesh, type Sweep } from "./sweep.ts";

export interface PatchSweep extends Task {
  /** Where the shape differs from case to case. `model` is then the one that is stored. */
  shapeAt?(parameters: Parameters): Model;
}

/** A reduced answer needs a shape that is turned like the stored one, and has no fold at all. */
function isUnfolded(patch: Patch, leftHanded: boolean): boolean {
  if (doubtfulElements(patch, leftHanded ? -1 : 1).next().done) return true;
  const measure = measurePatch(patch);
  return measure.volume > 0 && !measure.fold && measure.leftHanded === leftHanded;
}

function reviewOf(workspace: Workspace, { posed, field, energy }: SolvedOnMesh): Review {
  const components = (posed.kind === "scalar" ? [field] : thirdsOf(field)).map((component) => {
    const placed = workspace.vectors.create();
    placed.set(component);
    return placed;
  });
  const { kind, equation, loading } = posed;
  return kind === "scalar"
    ? { components, data: scalarData(workspace, equation, loading), stiffness: equation.diffusion }
    : { components, data: vectorData(workspace, equation, loading), stiffness: equation.mu, form: 2 * energy };
}

export function sweepOnPatches(team: Team, sweep: PatchSweep, limits: Limits): Sweep {
  const { plan, model: stored, pieces, problem, options = {}, shapeAt = () => stored } = sweep;
  const [{ method }, physics, moves] = [plan, physicsOf(problem), sweep.shapeAt !== undefined];
  const { calibration } = sweep.choice as PatchChoice;
  const settings = { method, storageBytes: limits.bytes / 2, accuracy: options.accuracy, tolerance: options.tolerance };
  const spaceOn = (model: Model, verdict?: ShapeVerdict): PatchSpace =>
    new PatchSpace(team, { plan, model, pieces }, { ...settings, verdict });
  const workspaceOn = (model: Model): Workspace => createWorkspace(team, plan, model, method, 0, pieces);
  const control = (parameters: Parameters, model: Model, solveOn: SolveOn): ReturnType<Sweep["controlled"]> =>
    refinePatches(team, { ...sweep, model, problem: { ...problem, parameters } }, limits, solveOn)[0];
  let [sites, verdict, hands]: [PatchSites?, ShapeVerdict?, boolean[]?] = [];

  return {
    ...{ team, problem, options, moves, weak: false },
    inFull: (parameters, work) => team.frame(() => work(spaceOn(shapeAt(parameters)))),
    quickly(parameters, dense, work) {
      if (sites?.dense !== dense) sites = new PatchSites(workspaceOn(stored), dense);
      const own = sites;
      if (!moves) {
        verdict ??= judgeModel(team, stored);
        return inFrame(team, () => work(spaceOn(stored, verdict), own.moveTo()));
      }
      const model = shapeAt(parameters);
      hands ??= stored.patches.map((patch) => measurePatch(patch).leftHanded);
      if (!hands.every((hand, patch) => isUnfolded(model.patches[patch], hand))) throw new Doubtful();
      return inFrame(team, () => work(spaceOn(model, { volume: 0, warnings: [] }), own.moveTo(workspaceOn(model))));
    },
    controlled(parameters, first) {
      let begun = false;
      return control(parameters, shapeAt(parameters), (space, problems, own) => {
        if (begun) return physics.solve(space, problems, own);
        const result = first(space);
        begun = true;
        return [result];
      });
    },
    reviewed(parameters, solved) {
      const model = shapeAt(parameters);
      let meshes = 0;
      return control(parameters, model, (_space, _problems, _options, observer) => {
        if (meshes++ > 0) throw new Doubtful("it needs another mesh");
        const workspace = { ...workspaceOn(model), accuracy: options.accuracy };
        observer.review(workspace, reviewOf(workspace, solved));
        return [solved.result];
      });
    },
    unreviewed: (result) =>
      calibration
        ? { ...result, warnings: [...result.warnings, ...meshWarnings(physics, calibration, result)] }
        : result,
  };
}
