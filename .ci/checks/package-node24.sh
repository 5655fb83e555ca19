#!/usr/bin/env bash
# The tests on Node 24, where the kernels use fused multiply-add. Run from a built checkout.
set -euo pipefail
source .ci/checks/package/node24.sh
export PATH=$node24:$PATH
[[ $(node --version) == v24.* ]]

# The commands' tests mostly start processes, in which no version of Node changes much.
node node_modules/vitest/vitest.mjs run --exclude 'tests/cli/**' --exclude tests/docs.test.ts "$@"
node node_modules/vitest/vitest.mjs run tests/cli/run.test.ts tests/cli/fleet/whole-run.test.ts
