#!/usr/bin/env bash
# Installs the packed package, deploys it to ministack, and solves a study on its functions. Run from a built checkout.
set -euo pipefail
source .ci/checks/emulators/servers.sh

# The functions run on the Node that Lambda would give them.
source .ci/checks/package/node24.sh
export LAMBDA_NODE=$node24/node

# The Dockerfile's steps, on what `npm pack` ships.
source .ci/checks/package/pack.sh
tar --extract --file "$tarball" --directory "$scratch"
cp package-lock.json "$scratch/package"
npm install --prefix "$scratch/package" --omit=dev --ignore-scripts --prefer-offline --no-audit --no-fund
export INSTALLED_COMMAND=$scratch/package/dist/cli/main.js

start_ministack "$node24"
npx vitest run --config .ci/checks/lambda/vitest.config.ts
