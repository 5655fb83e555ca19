import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeStep } from "../../../core/formats/solids/step-writer.ts";
import { writeGismo } from "../../../core/formats/splines/gismo-writer.ts";
import { figure } from "../../../core/geometry/shapes/figure.ts";
import { extrudedSink } from "../../../core/geometry/shapes/polyhedra.ts";
import { connect } from "../../../functions/services.ts";
import { ManagedStack } from "../../../infra/deploy/stacks.ts";
import { readSummary, scratchFolder } from "../../../tests/support/command.ts";
import { surfacesFolder, withoutTimes } from "../../../tests/support/fleet.ts";
import { boxSoup, stlText } from "../../../tests/support/meshes.ts";
import { barFile, rodStudy } from "../../../tests/support/studies.ts";
import { allowBatchSends, createUser, enableFunction, iam, isofleet, request } from "./account.ts";

const PATIENCE_SECONDS = 30;
const POLL = { timeout: 120_000, interval: 500 };
const [deployer, submitter] = ["deployer", "submitter"].map(createUser);
const [, PolicyDocument] = readFileSync("docs/deploy.md", "utf8").match(/```json(.*?)```/s);
let stack: { bucket: string; queue: string; submitterPolicy: string };
let run: string;

function succeed(user, ...args) {
  const { status, stdout, stderr } = isofleet(user, ...args);
  expect(status, stderr).toBe(0);
  return stdout;
}

const runLocally = (study, out) =>
  execFileSync(process.env.LAMBDA_NODE, [process.env.INSTALLED_COMMAND, "run", study, "--out", out], { stdio: "pipe" });
const deploy = (...flags) => JSON.parse(succeed(deployer, "deploy", "--json", ...flags));
const buckets = () => [...request("s3", "/").matchAll(/<Name>(.*?)</g)].map(([, name]) => name);
const numbersIn = (out) => withoutTimes(readSummary(out).models);

test("deploy needs the manual's policy, and then creates the stack", () => {
  expect(isofleet(deployer, "deploy")).toMatchObject({ status: 2, stderr: expect.stringMatching(/was denied/) });
  iam("PutUserPolicy", { UserName: "deployer", PolicyName: "deploy", PolicyDocument });
  stack = deploy();
  expect(stack).toMatchObject({ change: "created", workerMemory: 3008 });
});

test("a stack that fails gives its cause, and is replaced once that is mended", async () => {
  const other = new ManagedStack("other", "a bucket", { patienceSeconds: PATIENCE_SECONDS });
  const template = (BucketName) =>
    JSON.stringify({
      Description: "a bucket",
      Resources: { Second: { Type: "AWS::S3::Bucket", Properties: { BucketName } } },
    });
  await expect(other.apply(template(stack.bucket), {})).rejects.toThrow(/could not be created.*already exists/);
  expect((await other.apply(template("another-name"), {})).change).toBe("created");
  expect(isofleet({}, "destroy", "--stack", "other").stderr).toContain("is not one that deploy makes");
  await other.remove();
});

test("deploy updates what is asked, and keeps the rest", () => {
  expect(deploy("--memory", "3000", "--alarm-email", "owner@example.com")).toEqual({
    ...stack,
    change: "updated",
    workerMemory: 3000,
  });
  expect(deploy()).toEqual({ ...stack, change: "unchanged", workerMemory: 3000 });
  const { MemorySize, Runtime } = JSON.parse(request("lambda", "/2015-03-31/functions/isofleet-work/configuration"));
  expect([MemorySize, Runtime]).toEqual([3000, "nodejs24.x"]);
});

test("with the stack's policy for a submitter, the functions give a local run's numbers", () => {
  const folder = scratchFolder({
    "study.yaml": readFileSync("examples/family/study.yaml"),
    ...Object.fromEntries(
      [0, 1, 2].map((member) => [`models/${member}.xml`, writeGismo(figure({ member, degree: 3 }))]),
    ),
  });
  const [study, local, fleet] = ["study.yaml", "local", "fleet"].map((name) => join(folder, name));
  expect(isofleet(submitter, "submit", study).stderr).toMatch(/was denied/);
  iam("AttachUserPolicy", { UserName: "submitter", PolicyArn: stack.submitterPolicy });
  allowBatchSends();

  run = succeed(submitter, "submit", study).trim();
  succeed(submitter, "status", run, "--wait");
  succeed(submitter, "fetch", run, "--out", fleet);
  runLocally(study, local);
  expect(numbersIn(fleet).map((row) => row.status)).toEqual(["ok", "ok", "ok"]);
  expect(numbersIn(fleet)).toEqual(numbersIn(local));
  expect(readFileSync(join(fleet, "2.solution.xml"), "utf8")).toBe(readFileSync(join(local, "2.solution.xml"), "utf8"));
  expect(readFileSync(join(fleet, "report.html"), "utf8")).toContain("<html");
});

test("the bundle fits a surface", async () => {
  // The first is fitted by submit.
  const folder = surfacesFolder(2);
  succeed(submitter, "submit", join(folder, "study.yaml"), "--out", join(folder, "out"));
  const [small, large] = readSummary(join(folder, "out")).models;
  expect(large.seconds.fit).toBeGreaterThan(0);
  expect(large.volume / small.volume).toBeCloseTo(8, 1);
  expect(await connect(stack, PATIENCE_SECONDS).store.list("fits/")).toHaveLength(2);
});

test("the bundle reads and solves CAD files, and unites shells, with a local run's numbers", () => {
  const folder = scratchFolder({
    "study.yaml": {
      ...{ models: "parts/*", units: { length: "mm" }, physics: { type: "heat", conductivity: 200 } },
      boundary: [
        { on: "all", convection: { coefficient: 25, ambient: 20 } },
        { on: { region: "z < 1e-3" }, power: 1 },
      ],
    },
    "parts/overlap.stl": stlText([...boxSoup([0, 0, 0], [20, 10, 10]), ...boxSoup([5, 2, 5], [15, 8, 20])]),
    "parts/sink.step": writeStep([extrudedSink({ fins: 2, height: 10 })]),
  });
  const [study, local, fleet] = ["study.yaml", "local", "fleet"].map((name) => join(folder, name));
  succeed(submitter, "submit", study, "--out", fleet);
  runLocally(study, local);
  expect(numbersIn(fleet)).toMatchObject([{ status: "ok", volume: expect.closeTo(2600, 3) }, { status: "ok" }]);
  expect(numbersIn(fleet)).toEqual(numbersIn(local));
});

test("a message that keeps failing reaches the other function, which sends it back", async () => {
  const folder = scratchFolder({ "study.yaml": rodStudy(), "shapes/bar.xml": barFile(2) });
  const { queue } = connect(stack, PATIENCE_SECONDS);
  await expect.poll(() => queue.depth(), POLL).toEqual({ waiting: 0, taken: 0 });
  enableFunction("isofleet-work", false);
  const id = succeed(submitter, "submit", join(folder, "study.yaml")).trim();
  const returns = [];
  while (!returns.includes(1)) {
    const delivery = await queue.receive(60, 1);
    if (!delivery) continue;
    returns.push(JSON.parse(delivery.body).returns);
    await queue.lease(delivery, 0);
  }
  expect(returns).toEqual([0, 0, 0, 0, 0, 1]);

  enableFunction("isofleet-work", true);
  succeed(submitter, "fetch", id, "--wait", "--out", join(folder, "out"));
  expect(numbersIn(join(folder, "out"))[0].energy).toBeCloseTo(1 / 4, 6);
});

test("both functions set aside a message that they cannot read", async () => {
  const { store, queue, deadLetters } = connect(stack, PATIENCE_SECONDS);
  await Promise.all([queue.send(["one"]), deadLetters.send(["another"])]);
  await expect.poll(() => store.list("rejected/"), POLL).toHaveLength(2);
});

test("destroy keeps the results, and the next deploy finds them", () => {
  expect(succeed(deployer, "destroy")).toContain(`kept in the bucket ${stack.bucket}`);
  expect(JSON.parse(request("lambda", "/2015-03-31/functions/")).Functions).toEqual([]);
  expect(succeed(deployer, "list", "--bucket", stack.bucket)).toContain(run);
  expect(deploy()).toMatchObject({ change: "created", bucket: stack.bucket });
  expect(succeed(deployer, "list")).toContain(run);
});

test("destroy --delete-results leaves nothing, and can be repeated", () => {
  expect(buckets()).toHaveLength(2);
  succeed(deployer, "destroy", "--delete-results");
  expect(buckets()).toEqual([]);
  expect(succeed(deployer, "destroy", "--delete-results")).toBe("There is no stack isofleet in us-east-1.\n");
});
