#!/usr/bin/env bash
# Solves seeded problems with known answers under accuracy control. Two numbers choose other seeds: the first, and the count.
set -euo pipefail

# Bundled, since tsx's way of keeping names slows the solver. It lies in dist/ to find the kernels.
script=dist/check-accuracy.mjs
trap 'rm -f "$script"' EXIT
npx esbuild .ci/checks/accuracy.ts --bundle --platform=node --format=esm --packages=external --log-level=error --outfile="$script"
node "$script" "$@"
