#!/usr/bin/env bash
# Usage: build.sh [TARGET...]
# Builds static archives, and Debian packages for Linux, into dist/. Without a
# target, such as linux/amd64, it builds all. Needs Go, git, tar and zip.
set -euo pipefail
cd "$(dirname "$0")/.."

known=(linux/amd64 linux/arm64 linux/arm windows/amd64 darwin/amd64 darwin/arm64)
[ $# -gt 0 ] || set -- "${known[@]}"
for target; do
	if ! grep -qxFe "$target" <(printf '%s\n' "${known[@]}"); then
		echo "build.sh: unknown target \"$target\"; choose from ${known[*]}" >&2
		exit 2
	fi
done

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
mkdir -p dist "$work/manual"
dist=$PWD/dist

cp -R README.md LICENSE config.example.yaml docs examples schema "$work/manual"
# The source is not shipped, so a link into it becomes the file's name.
packaging/links.sh "$work/manual" >"$work/dead"
while read -r page link; do
	file=$(dirname "$page")/${link%%#*}
	if [ -e "$file" ] && [ ! -e "$work/manual/$file" ]; then
		sed "s|\[\([^][]*\)]($link)|\1 (\`${link#../}\` in the source)|g" "$work/manual/$page" >"$work/page"
		mv "$work/page" "$work/manual/$page"
	fi
done <"$work/dead"
sed 's#=schema/#=/usr/share/doc/busloom/schema/#; s#config.example.yaml#/etc/busloom/busloom.yaml#' config.example.yaml >"$work/busloom.yaml"

count=0
for target; do
	echo "[$((++count))/$#] building $target" >&2
	os=${target%/*} arch=${target#*/}
	name=busloom_${version}_${os}_$arch
	stage=$work/$name
	cp -R "$work/manual" "$stage"
	# ARMv6 code also runs on the first Raspberry Pi and the Zero.
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch GOARM=6 go build -trimpath -o "$stage/" \
		-ldflags "-s -w -X github.com/busloom/busloom/internal/version.stamped=$version" ./cmd/busloom

	[ "$os" != linux ] || cp packaging/Containerfile "$stage"
	if [ "$os" = windows ]; then
		(cd "$work" && zip -qr "$dist/$name.zip" "$name")
		echo "dist/$name.zip"
	else
		tar -C "$work" -czf "$dist/$name.tar.gz" "$name"
		echo "dist/$name.tar.gz"
	fi
	if [ "$os" = linux ]; then
		if [ ! -e "$work/nfpm" ]; then
			echo "building nfpm, which makes the Debian packages" >&2
			GOBIN=$work go install github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0
		fi
		package=dist/busloom_${version}_${arch/%arm/armhf}.deb
		ARCH=${arch/%arm/arm6} VERSION=$version WORK=$work STAGE=$stage "$work/nfpm" package --config packaging/nfpm.yaml --target "$package" >/dev/null
		echo "$package"
	fi
done
