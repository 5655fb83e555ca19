import { defineConfig } from "vitest/config";

export default defineConfig({
  // Every core, since many tests only wait for a process or a lease.
  test: { include: ["tests/**/*.test.ts"], maxWorkers: "100%", testTimeout: 120_000, hookTimeout: 120_000 },
});
