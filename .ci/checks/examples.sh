#!/usr/bin/env bash
# Runs the examples on solids and on stress, and holds them to their theory. Run from a built checkout.
set -euo pipefail

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
npm run --silent examples

# A command, a study, and a test in JavaScript on its `rows`.
check() {
  node dist/cli/main.js "$1" "examples/$2" --out "$out/$2" >/dev/null 2>"$out/log" || { cat "$out/log"; exit 1; }
  node -e "
    const rows = require(process.argv[1]).models, near = (a, b, share) => Math.abs(a / b - 1) < share;
    if (!(rows.every((row) => row.estimatedError <= 0.01) && ($3))) { console.log(rows); process.exit(1); }" "$out/$2/summary.json"
  echo "ok $2"
}

check run sinks/study.yaml 'rows.every((row, at) => !row.warnings.length && !(row.maxTemperature > rows[at - 1]?.maxTemperature))'
check run sinks/stress.yaml 'rows[0].points.chip.stress.xx < 0'
check run cantilever/study.yaml 'near(rows[0].maxDisplacement, 0.581, 0.02) && near(rows[0].points.top.stress.xx, 15e6, 0.01)'
check optimize cantilever/optimize.yaml 'near(rows[1].energy / rows[0].energy, 0.63, 0.06)'
check run tuning-forks/study.yaml 'rows.every((row, at) => !(row.firstFrequency > rows[at - 1]?.firstFrequency))'
