#!/usr/bin/env bash
# Drives report.html in Chromium, which it installs on Debian where there is none. Run from the root of a built checkout.
set -euo pipefail

if [[ -z ${CHROMIUM:-} ]] && ! command -v chromium >/dev/null; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends chromium fonts-liberation >/dev/null
fi
# With a browser named, the tests cannot skip.
CHROMIUM=${CHROMIUM:-$(command -v chromium)} npx vitest run tests/report/page.test.ts
