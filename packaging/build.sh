#!/usr/bin/env bash
# Builds static archives for every platform, and Debian packages, into dist/.
# Needs Go, git, tar and zip. Arguments such as linux/amd64 choose platforms.
set -euo pipefail
cd "$(dirname "$0")/.."

platforms=("$@")
[ $# -gt 0 ] || platforms=(linux/amd64 linux/arm64 linux/arm windows/amd64 darwin/amd64 darwin/arm64)

# A tagged commit has the tag's version. Any other has the newest release's, with
# the commit's time and id, which is also how Go would stamp it.
if tag=$(git describe --tags --exact-match --match 'v[0-9]*' 2>/dev/null); then
	version=${tag#v}
else
	release=$(sed -n 's/^const release = "\(.*\)"/\1/p' internal/version/version.go)
	version=$release+$(TZ=UTC git log -1 --abbrev=12 --date=format-local:%Y%m%d%H%M%S --format=%cd.%h)
fi
git diff --quiet HEAD || version+=.dirty

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p dist
dist=$PWD/dist
GOBIN=$work go install github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0

for platform in "${platforms[@]}"; do
	os=${platform%/*} arch=${platform#*/}
	name=busloom_${version}_${os}_$arch
	stage=$work/$name
	mkdir "$stage"
	cp -R README.md LICENSE config.example.yaml docs examples schema "$stage"
	# ARMv6 code also runs on the first Raspberry Pi and the Zero.
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch GOARM=6 go build -trimpath -o "$stage/" \
		-ldflags "-s -w -X github.com/busloom/busloom/internal/version.stamped=$version" ./cmd/busloom

	if [ "$os" = windows ]; then
		(cd "$work" && zip -qr "$dist/$name.zip" "$name")
	else
		tar -C "$work" -czf "$dist/$name.tar.gz" "$name"
	fi
	if [ "$os" = linux ]; then
		sed 's#=schema/#=/usr/share/doc/busloom/schema/#; s#config.example.yaml#/etc/busloom/busloom.yaml#' config.example.yaml >"$stage/busloom.yaml"
		ARCH=${arch/%arm/arm6} VERSION=$version STAGE=$stage "$work/nfpm" package --config packaging/nfpm.yaml --packager deb --target "$dist" >/dev/null
	fi
done
ls -1 "$dist"/busloom_"$version"_*
