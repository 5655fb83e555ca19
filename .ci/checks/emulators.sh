#!/usr/bin/env bash
# The contract suite and a whole run, with SQS from LocalStack and S3 from SeaweedFS. Run from a built checkout.
set -euo pipefail
source .ci/checks/emulators/servers.sh

start_localstack_sqs
start_seaweedfs
export ISOFLEET_TEST_SQS=$AWS_ENDPOINT_URL ISOFLEET_TEST_S3=$AWS_ENDPOINT_URL_S3
npx vitest run tests/functions/contract.test.ts tests/cli/fleet/whole-run.test.ts

# The suites fall back on the embedded emulator, so show that they used these.
grep --quiet "sqs.DeleteMessage => 200" "$scratch/localstack.log"
curl --silent --fail --noproxy '*' --aws-sigv4 aws:amz:us-east-1:s3 --user test:test \
  --header "x-amz-content-sha256: UNSIGNED-PAYLOAD" "$AWS_ENDPOINT_URL_S3" | grep "<Bucket>" >/dev/null

# LocalStack brings cfn-lint, which holds the templates to CloudFormation's schemas. W3005 is a habit of the CDK's.
.ci/cache/localstack/bin/cfn-lint --ignore-checks W3005 --template infra/*.template.json
