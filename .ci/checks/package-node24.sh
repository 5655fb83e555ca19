#!/usr/bin/env bash
# The tests on Node 24, where the kernels use fused multiply-add. Run from a built checkout.
set -euo pipefail
source .ci/checks/package/node24.sh
export PATH=$node24:$PATH
[[ $(node --version) == v24.* ]]

# The browser's and the faults' tests spend their time waiting, on what no version of Node changes.
node node_modules/vitest/vitest.mjs run --exclude tests/report/page.test.ts --exclude '**/*faults.test.ts' "$@"
