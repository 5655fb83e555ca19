import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { buildCommand } from "./build-command.ts";
import { buildEngine } from "./build-engine.ts";
import { buildFit } from "./build-fit.ts";
import { buildLambda } from "./build-lambda.ts";
import { buildReport } from "./build-report.ts";

// What an earlier build left behind would be packed too.
rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
await buildEngine("dist/engine");
await buildFit("dist/engine");
await buildReport("dist/engine");
await buildLambda("dist");
await buildCommand("dist/cli");
