import { Aws, CfnCondition, CfnParameter, Duration, Fn, type Stack } from "aws-cdk-lib";
import { TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { CfnSubscription, Topic } from "aws-cdk-lib/aws-sns";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import { PARAMETERS } from "./names.ts";

function alarmTopic(stack: Stack): Topic {
  const topic = new Topic(stack, "Alarms", { enforceSSL: true });
  // The policy that demands TLS replaces the default one, which let alarms publish.
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: { StringEquals: { "aws:SourceAccount": Aws.ACCOUNT_ID } },
    }),
  );
  const { valueAsString: endpoint } = new CfnParameter(stack, PARAMETERS.alarmEmail, {
    description: "Who is told of dead letters, if anyone",
    default: "",
  });
  const subscription = new CfnSubscription(stack, "Email", { topicArn: topic.topicArn, protocol: "email", endpoint });
  subscription.cfnOptions.condition = new CfnCondition(stack, "HasEmail", {
    expression: Fn.conditionNot(Fn.conditionEquals(endpoint, "")),
  });
  return topic;
}

/** It counts receives: the queue's consumer keeps its depth at zero, and SQS does not count a redrive as a send. */
export function alarmOnDeadLetters(stack: Stack, deadLetters: Queue): void {
  deadLetters
    .metricNumberOfMessagesReceived({ period: Duration.minutes(5) })
    .createAlarm(stack, "DeadLetterAlarm", {
      alarmDescription: "Work failed again and again. See isofleet list, isofleet status and the functions' logs.",
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    })
    .addAlarmAction(new SnsAction(alarmTopic(stack)));
}
