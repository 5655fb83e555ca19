#!/usr/bin/env bash
# Fits families of public surfaces with default settings, and measures the volumes with an independent evaluator.
set -uo pipefail

checker=../shared/tools/check-surfaces
if [[ ! -f $checker ]]; then
  echo "skipped: $checker is absent. The public surfaces belong to their authors and are not in this repository."
  exit 0
fi

venv=.ci/cache/surfaces
if ! "$venv/bin/python" -c "import numpy, scipy" 2>/dev/null; then
  python3 -m venv --clear "$venv" && "$venv/bin/python" -m pip install --quiet numpy scipy || exit 1
fi

# No family but the first starts after this many seconds of this check's own. The order puts the most different shapes first.
budget=${SURFACES_SECONDS:-300}
status=0
for family in hand airplane rod fertility ellipsoid joint body; do
  if [[ $family != hand ]] && ((SECONDS > budget)); then
    echo "skipped: $family, since the time for this check is spent. Raise SURFACES_SECONDS to run it."
  else
    "$venv/bin/python" "$checker" "$family" || status=1
  fi
done
exit $status
