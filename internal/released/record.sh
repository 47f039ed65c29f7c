#!/usr/bin/env bash
# Usage: record.sh COMMIT
# Remakes testdata/release from a released commit, by running today's tests on its
# source. Needs git, and apidiff on the PATH in the version that .ci/run installs.
set -euo pipefail
cd "$(dirname "$0")/../.."
commit=$(git rev-parse --verify "${1:?name the released commit}^{commit}")
here=$PWD
export GOFLAGS=-trimpath # or the files would name this computer's folders

source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
git archive "$commit" | tar -x -C "$source"
cd "$source"
rm -rf internal/released internal/testbed
cp -R "$here/internal/released" "$here/internal/testbed" internal

release=internal/released/testdata/release
rm -rf $release
mkdir -p $release/{api,built-in,facts,surveys}
echo "$commit" >$release/commit
cp -R examples $release
find $release/examples -mindepth 1 ! -type d ! -name '*.yaml' -delete
find $release/examples -type d -empty -delete
cp config.example.yaml $release/examples
cp mapping/profiles/*.yaml $release/built-in
for package in gateway mapping serialbus; do
	apidiff -w $release/api/$package.export ./$package
done
go test ./internal/released -count 1 -record

rm -rf "${here:?}/$release"
cp -R $release "$here/$release"
