import { App, BootstraplessSynthesizer, type Stack, type StackProps, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { FleetStack } from "./fleet-stack.ts";
import { DESCRIPTIONS, type StackKind } from "./names.ts";
import { StorageStack } from "./storage-stack.ts";

export function defineStacks(): Record<StackKind, Stack> {
  const app = new App({ analyticsReporting: false });
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  const props = (kind: StackKind): StackProps => ({
    description: DESCRIPTIONS[kind],
    synthesizer: new BootstraplessSynthesizer(),
  });
  return {
    storage: new StorageStack(app, "storage", props("storage")),
    fleet: new FleetStack(app, "fleet", props("fleet")),
  };
}

/** Throws if cdk-nag finds anything that is not acknowledged. */
export function synthesize(stack: Stack): object {
  return (stack.node.root as App).synth().getStackArtifact(stack.artifactId).template;
}
