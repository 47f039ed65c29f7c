#!/usr/bin/env bash
# Usage: try.sh PACKAGE [ARCHIVE...]
# Tries a Debian package without installing it, and a binary installed from a
# clone: each runs the end-to-end tests, from folders outside the checkout.
# The documents in the package and in the archives must have no dead link.
set -euo pipefail
package=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/archives"
for archive in "${@:2}"; do
	case $archive in
	*.zip) unzip -q "$archive" -d "$work/archives" ;;
	*) tar -xzf "$archive" -C "$work/archives" ;;
	esac
done
cd "$(dirname "$0")/.."

dpkg-deb --extract "$package" "$work/root"
"$work/root/usr/bin/busloom" version | grep -F "$(dpkg-deb --field "$package" Version)"
"$work/root/usr/bin/busloom" check -c "$work/root/usr/share/busloom/busloom.yaml" >/dev/null

test -s "$work/root/usr/share/doc/busloom/README.md"
dead=$(packaging/links.sh "$work")
if [ -n "$dead" ]; then
	printf 'These pages have dead links:\n%s\n' "$dead" >&2
	exit 1
fi

# Purging removes the config, but not the owner's profiles.
dpkg-deb --control "$package" "$work/control"
mkdir -p "$work/purged/etc/busloom"
touch "$work"/purged/etc/busloom/{busloom,profile}.yaml
DPKG_ROOT=$work/purged "$work/control/postrm" purge
test "$(ls "$work/purged/etc/busloom")" = profile.yaml

# The check wants the program to exist, and only warns of what it cannot parse.
sed "s#/usr/bin/busloom#$work/root&#" "$work/root/lib/systemd/system/busloom.service" >"$work/busloom.service"
complaints=$(systemd-analyze verify "$work/busloom.service" 2>&1) || complaints+=" busloom.service is refused"
if grep busloom <<<"$complaints"; then
	exit 1
fi

git clone --quiet "file://$PWD" "$work/clone"
(cd "$work/clone" && CGO_ENABLED=0 GOBIN=$work/bin go install ./cmd/busloom)

for binary in "$work/root/usr/bin/busloom" "$work/bin/busloom"; do
	BUSLOOM_BINARY=$binary go test -count=1 -run 'TestDemo|TestFourProtocolsOnOnePty' ./cmd/busloom
done
