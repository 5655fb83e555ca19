import {
  type CloudFormationClient,
  DescribeEventsCommand,
  paginateDescribeStackEvents,
} from "@aws-sdk/client-cloudformation";

const STARTED = /^(CREATE|UPDATE|DELETE)_IN_PROGRESS$/;

const REMEDIES: [cause: RegExp, remedy: string][] = [
  [/MemorySize/, "A new account may be held to 3008 MB: lower --memory, or ask AWS to raise the quota"],
  [/not authorized|Access ?Denied/i, "The manual's page on deploying lists the permissions that are needed"],
  [/already exists/i, "Remove that resource, or choose another name with --stack"],
];

/** Of the latest operation. Later failures follow from it, and work that it cancelled counts as failed too. */
async function firstFailure(client: CloudFormationClient, StackName: string): Promise<string | undefined> {
  let first: string | undefined;
  // Events come newest first.
  for await (const { StackEvents = [] } of paginateDescribeStackEvents({ client }, { StackName })) {
    for (const { ResourceType, LogicalResourceId, ResourceStatus = "", ResourceStatusReason: reason } of StackEvents) {
      if (ResourceType === "AWS::CloudFormation::Stack" && STARTED.test(ResourceStatus)) return first;
      if (/FAILED|ROLLBACK/.test(ResourceStatus) && reason && !reason.endsWith("cancelled")) {
        first = `${LogicalResourceId}: ${reason}`;
      }
    }
  }
  return first;
}

/** What CloudFormation finds before it makes anything, such as a name that is taken, is not in the stack's events. */
async function failedValidation(client: CloudFormationClient, StackName: string): Promise<string | undefined> {
  const { OperationEvents } = await client.send(
    new DescribeEventsCommand({ StackName, Filters: { FailedEvents: true } }),
  );
  const event = OperationEvents?.find(({ ValidationFailureMode }) => ValidationFailureMode === "FAIL");
  return event && `${event.LogicalResourceId}: ${event.ValidationStatusReason}`;
}

/** Why the latest operation on a stack failed, and what to do. */
export async function causeAndRemedy(client: CloudFormationClient, stack: string): Promise<string> {
  let cause = (await firstFailure(client, stack)) ?? "CloudFormation gives no cause";
  if (/DescribeEvents/.test(cause)) cause = (await failedValidation(client, stack)) ?? cause;
  const remedy = REMEDIES.find(([pattern]) => pattern.test(cause))?.[1] ?? "Mend that and run the command again";
  return `${cause.replace(/\.$/, "")}. ${remedy}`;
}
