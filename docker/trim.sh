#!/bin/sh
# Removes from an installed tree what a running host never reads. Licences stay.
set -eu
(
  cd node_modules/better-sqlite3
  mv build/Release/better_sqlite3.node .
  rm -rf build deps src
  mkdir -p build/Release
  mv better_sqlite3.node build/Release
)
# The compiler is left by `npm prune`, as an optional peer.
rm -rf node_modules/typescript node_modules/typeorm/browser
find node_modules dist -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.[cm]ts' \) -delete
