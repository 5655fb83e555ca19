/** What the templates and the commands that deploy them must agree on. It imports nothing of the CDK. */

/** Each template's description, by which a stack is known to be ours before it is changed or deleted. */
export const DESCRIPTIONS = {
  storage: "isofleet storage: results and code",
  fleet: "isofleet fleet: queues and functions",
} as const;

export type StackKind = keyof typeof DESCRIPTIONS;

export const templateFile = (kind: StackKind): string => `${kind}.template.json`;
export const BUNDLE_FILE = "lambda.zip";
export const BUNDLE_MODULE = "index";

/** The storage stack's outputs, which the fleet stack takes as parameters of the same names. */
export const BUCKETS = { results: "ResultsBucket", code: "CodeBucket" } as const;

export const PARAMETERS = {
  codeKey: "CodeKey",
  memory: "Memory",
  workers: "Workers",
  alarmEmail: "AlarmEmail",
  modelsBucket: "ModelsBucket",
} as const;

export const SUBMITTER_POLICY_OUTPUT = "SubmitterPolicy";

export const MEMORY_MB = { least: 512, most: 10_240 } as const;
/** With the two for dead letters, the default fills the ten concurrent executions of a new account. */
export const WORKERS = { least: 2, most: 1000, default: 8 } as const;
