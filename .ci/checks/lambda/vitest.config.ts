import { defineConfig } from "vitest/config";

// Each test goes on from where the one before it ended.
export default defineConfig({ test: { include: [".ci/checks/lambda/*.test.ts"], testTimeout: 300_000, bail: 1 } });
