#!/usr/bin/env bash
# Fits families of public surfaces with default settings, and measures the volumes with an independent evaluator.
set -uo pipefail

checker=../shared/tools/check-surfaces
if [[ ! -f $checker ]]; then
  echo "skipped: $checker is absent. The public surfaces belong to their authors and are not in this repository."
  exit 0
fi

# No family starts after this many seconds. The order puts the most different shapes first.
budget=${SURFACES_SECONDS:-200}
status=0
for family in hand airplane rod fertility ellipsoid joint body; do
  if ((SECONDS > budget)); then
    echo "skipped: $family, since the $budget s of this check are spent. Raise SURFACES_SECONDS to run it."
  else
    python3 "$checker" "$family" || status=1
  fi
done
exit $status
