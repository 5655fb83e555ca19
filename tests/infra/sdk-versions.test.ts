import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const json = (path) => JSON.parse(readFileSync(path, "utf8"));

// The SDK drops versions of Node in minor releases, and its packages ask for each other by ranges.
test("every package of the AWS SDK is pinned, to a version that runs on the oldest supported Node", () => {
  const { dependencies, engines } = json("package.json");
  const major = (range) => Number(/\d+/.exec(range)[0]);
  const installed = Object.entries(json("package-lock.json").packages).filter(
    ([path, { dev }]) => !dev && /node_modules\/@(aws|aws-sdk|aws-crypto|smithy)\//.test(path),
  );
  expect(installed.length).toBeGreaterThan(20);
  for (const [path, { version, engines: needs }] of installed) {
    expect(dependencies[path.slice("node_modules/".length)], path).toBe(version);
    expect(major(needs.node), path).toBeLessThanOrEqual(major(engines.node));
  }
});
