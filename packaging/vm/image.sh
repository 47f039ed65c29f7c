#!/usr/bin/env bash
# Makes a Debian machine for qemu in the folder $1: disk, kernel, initrd and root's key.
# Its release and mirror are those of this machine.
set -euo pipefail
image=$1
read -r suite mirror < <(apt-get indextargets --format '$(RELEASE) $(REPO_URI)' 'Label: Debian' 'Identifier: Packages')

mkdir -p "$image"
root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
mmdebstrap --variant=apt --architectures=amd64 --dpkgopt=force-unsafe-io \
	--include=linux-image-amd64,zstd,systemd-sysv,udev,dbus,openssh-server,strace,podman,crun,netavark,iptables \
	"$suite" "$root" "deb $mirror $suite main"

rm -f "$image/key"
ssh-keygen -q -t ed25519 -N '' -C '' -f "$image/key"
install -D -m 600 "$image/key.pub" "$root/root/.ssh/authorized_keys"
echo vm >"$root/etc/hostname"
printf '[Match]\nType=ether\nKind=!*\n[Network]\nAddress=10.0.2.15/24\n' >"$root/etc/systemd/network/qemu.network"
systemctl --quiet --root="$root" enable systemd-networkd
systemctl --quiet --root="$root" mask apt-daily.timer apt-daily-upgrade.timer

cp "$root"/boot/vmlinuz-* "$image/kernel"
cp "$root"/boot/initrd.img-* "$image/initrd"
# The disk gets its name last, so that an interrupted run is not taken for a finished one.
mke2fs -q -F -t ext4 -d "$root" "$image/disk.new" 2G
mv "$image/disk.new" "$image/disk"
