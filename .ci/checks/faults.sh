#!/usr/bin/env bash
# The fleet's fault tests that wait out many leases, and so are left out of `npm test`.
set -euo pipefail
ISOFLEET_SLOW_FAULTS=1 npx vitest run --testTimeout 300000 tests/cli/fleet/slow-faults.test.ts
