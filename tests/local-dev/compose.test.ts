import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";

const SUITES = ["tests/functions/contract.test.ts", "tests/cli/fleet/whole-run.test.ts"];
const WITH_PULLS_MS = 20 * 60_000;

function reasonToSkip() {
  if (!process.env.ISOFLEET_TEST_DOCKER) return "it needs a Docker engine and pulls images: set ISOFLEET_TEST_DOCKER=1";
  if (spawnSync("docker", ["info"], { timeout: 30_000 }).status !== 0) return "no Docker engine runs here";
}

test("the contract and a whole run hold on LocalStack with MinIO", { timeout: WITH_PULLS_MS }, async ({ skip }) => {
  const reason = reasonToSkip();
  if (reason) skip(reason);

  const { DockerComposeEnvironment, Wait } = await import("testcontainers");
  const services = await new DockerComposeEnvironment("local-dev", "compose.yaml")
    .withEnvironment({ ISOFLEET_SQS_PORT: "0", ISOFLEET_S3_PORT: "0" })
    .withWaitStrategy("sqs-1", Wait.forHttp("/_localstack/health", 4566))
    .withWaitStrategy("s3-1", Wait.forHttp("/minio/health/ready", 9000))
    .up();
  onTestFinished(async () => void (await services.down()));
  const endpoint = (name, port) => `http://127.0.0.1:${services.getContainer(name).getMappedPort(port)}`;

  const env = {
    ...process.env,
    ISOFLEET_TEST_SQS: endpoint("sqs-1", 4566),
    ISOFLEET_TEST_S3: endpoint("s3-1", 9000),
    ISOFLEET_TEST_KEY: "isofleet",
    ISOFLEET_TEST_SECRET: "isofleet",
  };
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--no-color", ...SUITES];
  const { stdout } = await promisify(execFile)(process.execPath, vitest, { env });
  expect(stdout).toContain(`Test Files  ${SUITES.length} passed`);
});
