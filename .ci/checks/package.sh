#!/usr/bin/env bash
# Installs the package in empty folders, from its tarball and from a git URL, and uses it. Run from a built checkout.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$1" >&2
  exit 1
}

if grep '"resolved"' package-lock.json; then fail "The lock file names a registry. Install with the project's .npmrc."; fi

source .ci/checks/package/pack.sh
if tar --list --file "$tarball" | grep --invert-match --line-regexp --extended-regexp --file .ci/checks/package/contents.txt; then
  fail "The tarball holds these needless files."
fi

# A repository of its own holds the files as they are now, committed or not.
git init --quiet --bare "$scratch/isofleet.git"
snapshot=(git --git-dir "$scratch/isofleet.git" --work-tree . -c user.name=check -c user.email=check@localhost)
"${snapshot[@]}" add --all
"${snapshot[@]}" commit --quiet --no-gpg-sign --no-verify --message "Take a snapshot"

npx tsx examples/generate.ts
surfaces=$root/examples/surfaces/models

use() {
  echo "-- $2"
  mkdir "$scratch/$1"
  cd "$scratch/$1"
  echo '{ "type": "module", "private": true }' >package.json
  npm install --prefer-offline --no-audit --no-fund "$2"
  local isofleet=node_modules/.bin/isofleet
  $isofleet init
  $isofleet run study.yaml --out results
  $isofleet local run study.yaml --out fleet
  $isofleet fit --template "$surfaces/template.mesh" --out volumes --degree 2 --elements 4 "$surfaces/cactus-0.obj"
  mkdir -p sinks/models
  cp "$root/examples/sinks/study.yaml" sinks
  cp "$root/examples/sinks/models/fins-06.step" sinks/models
  $isofleet run sinks/study.yaml --out cad
  $isofleet local run sinks/study.yaml --workers 1 --out cad-fleet
  cmp {cad,cad-fleet}/fins-06.vtu || fail "The fleet solved the STEP file otherwise than a local run."
  for file in {results,fleet}/{report.html,sink-50.vtu} cad/fins-06.vtu volumes/cactus-0.xml; do
    [[ -s $file ]] || fail "$file was not written."
  done
  cp "$root"/.ci/checks/package/consumer/* .
  node "$root/node_modules/typescript/bin/tsc"
  node consumer.js
}

(use tarball "$tarball")
(use git "git+file://$scratch/isofleet.git")
