import { defineConfig } from "vitest/config";

export default defineConfig({
  // Every core, since many tests only wait for a process. Files share their modules, which loading and warming up dominate.
  test: {
    include: ["tests/**/*.test.ts"],
    maxWorkers: "100%",
    isolate: false,
    unstubEnvs: true,
    restoreMocks: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
