import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { runCommand } from "../support/command.ts";

beforeEach(() => {
  for (const name of Object.keys(process.env).filter((name) => /^(AWS|ISOFLEET)_/.test(name))) {
    vi.stubEnv(name, undefined);
  }
  vi.stubEnv("AWS_CONFIG_FILE", "absent");
  vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", "absent");
  vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
  vi.stubEnv("AWS_ENDPOINT_URL", "http://127.0.0.1:1");
});
afterEach(() => vi.unstubAllEnvs());

const refusal = (stderr) => ({ status: 2, stdout: "", stderr: expect.stringMatching(stderr) });

test.each([
  ["--stack", "my_fleet", /letters, digits and hyphens/],
  ["--stack", "a".repeat(41), /up to 40/],
  ["--memory", "20000", /512 to 10240/],
  ["--workers", "1", /2 to 1000/],
  ["--alarm-email", "owner", /an email address, or none/],
])("deploy refuses %s %s", async (flag, value, message) => {
  expect(await runCommand(".", "deploy", flag, value)).toEqual(refusal(message));
});

test.each(["deploy", "destroy"])("%s says in one line that the region or the credentials are missing", async (name) => {
  expect(await runCommand(".", name)).toEqual(refusal(/^error: no AWS region is set.*\n$/));
  vi.stubEnv("AWS_REGION", "eu-west-1");
  expect(await runCommand(".", name)).toEqual(refusal(/^error: no AWS credentials were found.*\n$/));
});
