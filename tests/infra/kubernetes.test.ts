import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { deadLetterQueueOf, ENV } from "../../functions/settings.ts";
import { runCommand } from "../support/command.ts";

const [deployment, authentication, scaler] = parseAllDocuments(readFileSync("infra/kubernetes.yaml", "utf8")).map(
  (document) => document.toJS(),
);
const [container] = deployment.spec.template.spec.containers;
const env = Object.fromEntries(container.env.map(({ name, value }) => [name, value]));

test("the workers scale on both of the queues that they read", () => {
  const { scaleTargetRef, triggers } = scaler.spec;
  expect(scaleTargetRef.name).toBe(deployment.metadata.name);
  expect(triggers.map(({ metadata }) => metadata.queueURL)).toEqual([
    env[ENV.queue],
    deadLetterQueueOf(env[ENV.queue]),
  ]);
  for (const { metadata, authenticationRef } of triggers) {
    expect(metadata.awsRegion).toBe(env.AWS_REGION);
    expect(authenticationRef.name).toBe(authentication.metadata.name);
  }
});

test("the container's command and flag exist", async () => {
  const [command, flag] = container.args;
  const { stdout } = await runCommand(".", command, "--help");
  expect(stdout).toContain(`Usage: isofleet ${command}`);
  expect(stdout).toContain(flag);
});
