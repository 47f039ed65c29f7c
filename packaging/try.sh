#!/usr/bin/env bash
# Tries a Debian package without installing it, and a binary installed from a
# clone: each runs the end-to-end tests, from folders outside the checkout.
set -euo pipefail
package=$(realpath "$1")
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dpkg-deb --extract "$package" "$work/root"
dpkg-deb --info "$package" conffiles | grep -qx /etc/busloom/busloom.yaml
"$work/root/usr/bin/busloom" version | grep -F "$(dpkg-deb --field "$package" Version)"
"$work/root/usr/bin/busloom" check -c "$work/root/etc/busloom/busloom.yaml" >/dev/null

# The check wants the program to exist, and only warns of what it cannot parse.
sed "s#/usr/bin/busloom#$work/root&#" "$work/root/lib/systemd/system/busloom.service" >"$work/busloom.service"
complaints=$(systemd-analyze verify "$work/busloom.service" 2>&1) || complaints+=" busloom.service is refused"
if grep busloom <<<"$complaints"; then
	exit 1
fi

git clone --quiet "file://$PWD" "$work/clone"
(cd "$work/clone" && GOBIN=$work/bin go install ./cmd/busloom)

for binary in "$work/root/usr/bin/busloom" "$work/bin/busloom"; do
	BUSLOOM_BINARY=$binary go test -count=1 -run 'TestDemo|TestFourProtocolsOnOnePty' ./cmd/busloom
done
