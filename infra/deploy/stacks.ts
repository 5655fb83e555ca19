import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import {
  CloudFormationClient,
  CreateStackCommand,
  DeleteStackCommand,
  DescribeStacksCommand,
  type Stack,
  UpdateStackCommand,
} from "@aws-sdk/client-cloudformation";
import { InputError } from "../../core/base/errors.ts";
import { clientConfig, persist, type ServiceOptions } from "../../shared-cache/aws.ts";
import { causeAndRemedy } from "./failure.ts";

export type Values = Record<string, string>;
export type Change = "created" | "updated" | "unchanged";

const LONGEST_PAUSE_MS = 5000;
/** A stack in one of these states can only be deleted. */
const WRECKED = /^(CREATE_FAILED|ROLLBACK_COMPLETE|ROLLBACK_FAILED|DELETE_FAILED)$/;
/** A stack under review waits for a person, not for CloudFormation. */
const BUSY = /(?<!^REVIEW)_IN_PROGRESS$/;

export const outputsOf = ({ Outputs = [] }: Stack): Values =>
  Object.fromEntries(Outputs.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]));

/** For `catch`: CloudFormation tells these ordinary outcomes from faults by their text alone. */
const except =
  (outcome: RegExp) =>
  (error: Error): undefined => {
    if (!outcome.test(error.message)) throw error;
  };

/** One CloudFormation stack. Each operation waits for its end, and a failed one throws its cause. */
export class ManagedStack {
  readonly name: string;
  readonly #description: string;
  readonly #client: CloudFormationClient;
  readonly #patience: number;

  constructor(name: string, description: string, options: ServiceOptions) {
    this.name = name;
    this.#description = description;
    this.#client = new CloudFormationClient(clientConfig(options));
    this.#patience = options.patienceSeconds;
  }

  region(): Promise<string> {
    return this.#persist(() => this.#client.config.region());
  }

  /** The stack, if there is one, once nothing is changing it. Another's stack of this name is refused. */
  async find(): Promise<Stack | undefined> {
    const stack = await this.#describe();
    if (!stack) return undefined;
    if (stack.Description !== this.#description) {
      throw new InputError(`the stack ${this.name} is not one that deploy makes. Choose another name with --stack`);
    }
    return BUSY.test(stack.StackStatus ?? "") ? this.#settled() : stack;
  }

  /** Creates or updates the stack. A parameter that is not given keeps its value. */
  async apply(template: string, parameters: Partial<Values>): Promise<{ change: Change; outputs: Values }> {
    let before = await this.find();
    if (before && WRECKED.test(before.StackStatus ?? "")) {
      await this.remove();
      before = undefined;
    }
    const request = {
      StackName: this.name,
      TemplateBody: template,
      Parameters: Object.keys(JSON.parse(template).Parameters ?? {}).flatMap((ParameterKey) => {
        const previous = before?.Parameters?.find((entry) => entry.ParameterKey === ParameterKey);
        const ParameterValue = parameters[ParameterKey] ?? previous?.ParameterValue;
        return ParameterValue === undefined ? [] : { ParameterKey, ParameterValue };
      }),
      Capabilities: ["CAPABILITY_IAM" as const],
      // A request that is repeated, because its answer was lost, then counts once.
      ClientRequestToken: randomUUID(),
    };
    const started = await this.#persist(() =>
      before
        ? this.#client.send(new UpdateStackCommand(request)).catch(except(/No updates are to be performed/))
        : this.#client.send(new CreateStackCommand(request)),
    );
    if (before && !started) return { change: "unchanged", outputs: outputsOf(before) };
    const change = before ? "updated" : "created";
    const after = await this.#settled();
    if (after?.StackStatus !== (before ? "UPDATE_COMPLETE" : "CREATE_COMPLETE"))
      throw await this.#failure(change, after);
    return { change, outputs: outputsOf(after) };
  }

  async remove(): Promise<void> {
    await this.#persist(() => this.#client.send(new DeleteStackCommand({ StackName: this.name })));
    const left = await this.#settled();
    if (left) throw await this.#failure("deleted", left);
  }

  async #describe(): Promise<Stack | undefined> {
    const command = new DescribeStacksCommand({ StackName: this.name });
    const answer = await this.#persist(() => this.#client.send(command).catch(except(/does not exist/)));
    return answer?.Stacks?.find(({ StackStatus }) => StackStatus !== "DELETE_COMPLETE");
  }

  /** The SDK's waiters each know one operation, and a stack may be found in the middle of any. */
  async #settled(): Promise<Stack | undefined> {
    for (let pause = 100; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const stack = await this.#describe();
      if (!BUSY.test(stack?.StackStatus ?? "")) return stack;
      await setTimeout(pause);
    }
  }

  async #failure(done: string, stack: Stack | undefined): Promise<InputError> {
    const start = `the stack ${this.name} could not be ${done}`;
    if (!stack) return new InputError(`${start}: it was deleted meanwhile. Run the command again`);
    const why = await this.#persist(() => causeAndRemedy(this.#client, this.name));
    return new InputError(`${start}, and is now ${stack.StackStatus}. ${why}`);
  }

  #persist<T>(request: () => Promise<T>): Promise<T> {
    return persist({ name: `the stack ${this.name}` }, this.#patience, request);
  }
}
