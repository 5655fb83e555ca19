#!/usr/bin/env bash
# Runs studies whose right answers are known: all on patches, and a quick part of those on solids.
set -uo pipefail

checker=../shared/tools/check-cases
cases=../shared/cases
if [[ ! -f $checker ]]; then
  echo "skipped: $checker is absent. Many of the cases belong to their authors and are not in this repository."
  exit 0
fi

solids=(flange flange-load slotted-fork hollow-ball bolted-assembly dirty-overlapping-shells inch-file-in-millimetres hinge)
python3 "$checker" "$cases"/{trust,physics,planar} "${solids[@]/#/$cases/solids/}"
