#!/usr/bin/env bash
# The tests that are left out of `npm test`, since they wait out leases or solve for long.
set -euo pipefail
export ISOFLEET_SLOW_TESTS=1
npx vitest run --testTimeout 300000 tests/cli/fleet/{faults,slow-faults}.test.ts
npx vitest run --testTimeout 300000 tests/docs.test.ts --testNamePattern tutorial
