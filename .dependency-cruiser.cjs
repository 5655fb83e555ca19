// The layers of docs/architecture.md. A folder imports only from those before it.
const LAYERS = [
  ...["base", "numerics", "geometry", "formats", "fitting", "spaces", "physics", "analysis", "study", "optimize"].map(
    (name) => `core/${name}/`,
  ),
  ...["shared-cache/", "report/", "runner/", "functions/", "infra/", "local-dev/", "(cli/|index\\.ts)"],
];
const TOOLING = "(bench|examples|scripts|tests)/";

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    forbid("no-circle-of-files", {}, { circular: true }),
    { ...forbid("no-circle-of-folders", {}, { circular: true }), scope: "folder" },
    ...LAYERS.map((layer, index) =>
      forbid(
        "against-the-layers",
        { path: `^${layer}` },
        { path: `^(${[...LAYERS.slice(index + 1), TOOLING].join("|")})` },
      ),
    ),
    forbid("library-without-cli", { path: "^index\\.ts" }, { path: "^cli/" }),
    forbid("cli-without-library", { path: "^cli/" }, { path: "^index\\.ts" }),
    forbid("physics-on-any-space", { path: "^core/physics/" }, { path: "^core/(spaces/[^/]+/|numerics/threads/)" }),
    forbid(
      "physics-by-the-table",
      { pathNot: `^(core/physics/|${TOOLING})` },
      { path: "^core/physics/(?!seam/|table\\.ts)" },
    ),
    forbid("no-aws", { path: "^(core|report|runner)/" }, { path: "(^|node_modules/)(@aws-sdk/|aws-)" }),
  ],
  options: { parser: "swc", tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
