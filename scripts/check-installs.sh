#!/usr/bin/env bash
# Proves, on the committed tree, each way to get spendsheet: a fresh clone, npm pack and a git URL.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Only the product runs sealed: npm needs its registry.
sealed() {
  env NODE_OPTIONS="--require $root/test/support/loopback-guard.cjs" \
    AWS_EC2_METADATA_DISABLED=true METADATA_SERVER_DETECTION=none "$@"
}

# Runs the main job, with every file output, in a new folder that holds only the example.
main_job() {
  local folder
  folder=$(mktemp -d -p "$scratch")
  mkdir "$folder/examples"
  cp "$root/accounts.yaml" "$folder"
  cp -r "$root/examples/bills" "$folder/examples"
  (cd "$folder" && sealed "$1" -month 2024-08 -output csv,tidy,tableau,xlsx,json,arrow,html)
  cmp "$folder/output-2024-08.csv" "$scratch/clone/output-2024-08.csv"
}

echo '== npm start in a fresh clone'
git clone --quiet "$root" "$scratch/clone"
(cd "$scratch/clone" && npm start -- -month 2024-08 && test -z "$(git status --porcelain)")

echo '== npm pack'
(cd "$scratch/clone" && npm pack --silent --pack-destination "$scratch")
if tar -tzf "$scratch"/*.tgz |
  grep -Ev '^package/(dist/.*\.(js|cjs|d\.ts|json)|package\.json|accounts\.schema\.json|README\.md|LICENSE)$'; then
  echo 'The package holds the files above, which it does not need.' >&2
  exit 1
fi
npm install --global --prefix "$scratch/global" --no-audit --no-fund "$scratch"/*.tgz
main_job "$scratch/global/bin/spendsheet"

echo '== a git URL, and the library with its types'
mkdir "$scratch/user"
cd "$scratch/user"
echo '{ "private": true, "type": "module" }' >package.json
npm install --no-audit --no-fund "git+file://$scratch/clone"
main_job "$scratch/user/node_modules/.bin/spendsheet"
cp "$root/examples/own-provider.js" .
sealed node own-provider.js | grep -q ',448\.60,'
"$root/node_modules/.bin/tsc" --noEmit --allowJs --checkJs --strictNullChecks --noImplicitAny false \
  --skipLibCheck --module node20 --types node --typeRoots "$root/node_modules/@types" own-provider.js
