#!/usr/bin/env bash
# Solves public volumes that other tools wrote, and compares with an independent solver's answers.
set -euo pipefail

checker=../shared/tools/check-volumes
if [[ ! -f $checker ]]; then
  echo "skipped: $checker is absent. The public volumes belong to their authors and are not in this repository."
  exit 0
fi
python3 "$checker"
