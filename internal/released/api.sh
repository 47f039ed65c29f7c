#!/usr/bin/env bash
# Fails if an exported name of the release is gone or has changed incompatibly.
# Needs apidiff on the PATH.
set -euo pipefail
cd "$(dirname "$0")/../.."

status=0
for package in gateway mapping serialbus; do
	# apidiff itself succeeds whatever it finds.
	changes=$(apidiff -incompatible internal/released/testdata/release/api/$package.export ./$package)
	if [ -n "$changes" ]; then
		printf '%s breaks programs that use the release; keep these names as they were:\n%s\n' $package "$changes" >&2
		status=1
	fi
done
exit $status
