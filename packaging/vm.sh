#!/usr/bin/env bash
# Usage: vm.sh [PACKAGE]
# Tries the amd64 Debian package, or else a new build, in an emulated machine with a real
# kernel and systemd. mbpoll is the client, and pymodbus plays the devices.
# Needs root on Debian, with qemu-system-x86, mmdebstrap, e2fsprogs, openssh-client, socat,
# mbpoll, python3-pymodbus and python3-serial-asyncio. The machine is kept in ~/.cache/busloom.
set -euo pipefail
package=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/busloom
image=$cache/vm-$(git hash-object packaging/vm/image.sh | cut -c-12)
released=$(cat internal/released/testdata/release/commit)
work=$(mktemp -d)
source packaging/vm/machine.sh

finish() {
	if [ $? != 0 ] && [ -n "${ssh_port-}" ]; then
		guest 'journalctl -n 40 --no-pager' || tail -40 "$work/console"
	fi
	stop machine "${!pids[@]}"
	rm -rf "$work"
}
trap finish EXIT
trap 'echo "FAILED: line $LINENO: $BASH_COMMAND" >&2' ERR
step() { printf '== %4ds  %s\n' $SECONDS "$*"; }
fail() { echo "FAILED: $*" >&2 && exit 1; }
same() { [ "$1" = "$2" ] || fail "line ${BASH_LINENO[0]}: got \"$1\", want \"$2\""; }

config=/etc/busloom/busloom.yaml
adapter=$(grep -o '/dev/serial/by-id/[^,]*' packaging/vm/plant.yaml)
unit() { guest "systemctl show busloom --value -p $1"; }
logged() { guest "journalctl -u busloom --grep '$1'"; }
client() { mbpoll -1 -0 -q -o 10 -p "$modbus_port" 127.0.0.1 "$@" 2>&1; }
holds() { grep -P "^\[$1\]:\s+$2\$" <(client -r "$1"); }
refuses() { local reply; reply=$(client -r "$1") || true; echo "$reply"; [[ $reply = *"$2"* ]]; }

# serves reads what each device starts with, then writes a different new value to each.
serves() {
	await holds 0 100
	await holds 10 100
	local value=$((1000 + SECONDS))
	client -r 1 $value >/dev/null
	client -r 11 $((value + 1)) >/dev/null
	holds 1 $value >/dev/null
	holds 11 $((value + 1)) >/dev/null
}

# chips_run_at compares the last settings that each emulated chip was given.
chips_run_at() {
	same "$(grep -o 'baud rate.*' "$work/chips" | tail -1)" "baud rate $1"
	same "$(grep -o 'parity .*' "$work/chips" | tail -1)" "parity E, data bits $2, stop bits 1"
	same "$(grep -o 'baudrate=.*' "$work/chips" | tail -1)" "baudrate=$1 parity='E' data=$2 stop=1"
	same "$(logged 'the port runs' | grep -c 'the port runs')" 0
}
latency() { guest "cat /sys/class/tty/\$(basename \$(realpath $adapter))/device/latency_timer"; }
fed_after() { (($(unit WatchdogTimestampMonotonic) > $1)); }
timed_out() { (($(logged 'Watchdog timeout' | grep -c 'Watchdog timeout') == $1)); }
restarted() { (($(unit NRestarts) == $1)) && [ "$(unit SubState)" = running ]; }

# survives waits for the watchdog to be fed for longer than its limit.
survives() {
	local limit
	limit=$(guest "tr '\0' '\n' </proc/$pid/environ" | sed -n 's/^WATCHDOG_USEC=//p')
	await fed_after $(($(unit WatchdogTimestampMonotonic) + ${limit:?the unit has no watchdog}))
	same "$(unit MainPID)" "$pid"
}

step "make the machine and the packages"
[ -e "$image/disk" ] || packaging/vm/image.sh "$image"
if [ ! -e "$cache/$released.deb" ]; then
	git clone --quiet --no-checkout . "$work/released"
	git -C "$work/released" checkout --quiet "$released"
	"$work/released/packaging/build.sh" linux/amd64
	mv "$work"/released/dist/*.deb "$cache/$released.deb"
fi
[ -n "$package" ] || package=$(packaging/build.sh linux/amd64 | grep '\.deb$')

step "boot"
boot
modules rtu
plug ours "serial,path=$work/usb"
guest 'cat >new.deb' <"$package"
guest 'cat >old.deb' <"$cache/$released.deb"
guest 'cat >plant.yaml' <packaging/vm/plant.yaml
guest 'cat >Containerfile' <packaging/Containerfile
guest 'uname -r; systemctl --version | head -1; podman --version'
same "$(guest "basename \$(realpath /sys/class/tty/ttyUSB0/device/driver)")" ftdi_sio
guest 'grep -q "^1: uart:16550A" /proc/tty/driver/serial'
same "$(latency)" 0 # a real chip starts at 16

step "a new installation starts nothing"
guest "dpkg -i new.deb >/dev/null; busloom check -c $config >/dev/null"
same "$(unit ActiveState) $(unit UnitFileState)" "inactive disabled"

step "the start fails with a bad config, but not with a missing adapter"
guest "sed s/baud/boud/ plant.yaml >$config; ! systemctl start busloom 2>/dev/null"
guest "systemctl stop busloom; sed s/ours/absent/ plant.yaml >$config; systemctl start busloom"
await holds 10 100
guest 'systemctl stop busloom'
same "$(unit Result)" success

step "the service serves port 502, with 8E1 and low latency"
guest "cp plant.yaml $config; systemctl --quiet enable --now busloom"
same "$(unit Type) $(unit SubState)" "notify running"
pid=$(unit MainPID)
serves
chips_run_at 19200 8
same "$(latency)" 1

step "it is in its sandbox"
same "$(guest "stat -c %U /proc/$pid")" busloom
same "$(guest "awk '/^(CapEff|NoNewPrivs|Seccomp):/ { print \$2 }' /proc/$pid/status | xargs")" "0000000000000400 1 2"
guest "touch /home/file; test ! -e /proc/$pid/root/home/file; touch /proc/$pid/root/etc/file 2>&1 | grep -q Read-only"

step "a bad config is refused"
guest "sed -i s/format/fromat/ $config; ! systemctl reload busloom 2>/dev/null"
await logged 'unknown key .fromat'
serves

step "a good config is reloaded, with 7E1"
modules ascii
guest "sed 's/19200/9600/; s/8E1/7E1/; s/rtu/ascii/' plant.yaml >$config; systemctl reload busloom"
serves
chips_run_at 9600 7
same "$(unit MainPID)" "$pid"

step "the watchdog is fed"
survives

step "without its adapter, one bus fails, the other serves, and the watchdog is fed"
unplug ours
await refuses 0 'Gateway path unavailable'
survives
holds 10 100 >/dev/null

step "the adapter returns under another name"
plug other null
plug ours "serial,path=$work/usb"
same "$(guest "realpath $adapter")" /dev/ttyUSB1
serves
chips_run_at 9600 7
same "$(latency) $(unit MainPID)" "1 $pid"

step "the watchdog restarts a frozen process"
guest "kill -STOP $pid"
await restarted 1
await timed_out 1
serves

step "the watchdog restarts a process that hangs in a write to one port"
guest "systemd-run --quiet --unit hang strace -f -o /dev/null -p $(unit MainPID) -P /dev/ttyS1 -e inject=write:delay_enter=600s"
await refuses 10 failed
holds 0 100
await timed_out 2
guest 'systemctl kill --signal KILL hang || true' # a thread that strace holds cannot end
await restarted 2
serves

step "removing keeps the config, and purging leaves nothing"
guest "dpkg -r busloom >/dev/null; test -e $config"
same "$(unit ActiveState) $(unit LoadState)" "inactive not-found"
guest 'dpkg -P busloom >/dev/null'
same "$(guest 'find /etc /usr -name "busloom*"')" ""

step "an upgrade from ${released:0:7} asks nothing, keeps the config and restarts the service"
modules rtu
guest "dpkg -i old.deb >/dev/null; cp plant.yaml $config; systemctl --quiet enable --now busloom"
serves
guest "dpkg -i new.deb </dev/null >/dev/null; cmp plant.yaml $config"
same "$(unit Type) $(unit SubState) $(unit UnitFileState)" "notify running enabled"
guest "/proc/$(unit MainPID)/exe version | grep -F '$(dpkg-deb --field "$package" Version)'"
serves
guest 'mkdir context; cp /usr/bin/busloom context; dpkg -P busloom >/dev/null'
same "$(guest 'find /etc /usr -name "busloom*"')" ""

step "the container serves both ports"
guest "mkdir /etc/busloom; sed 's/:502/:5020/; s#$adapter#/dev/ttyUSB0#' plant.yaml >$config
	podman build --quiet -f Containerfile -t busloom context >/dev/null
	podman run -d --name busloom --device $adapter:/dev/ttyUSB0 --device /dev/ttyS1 --group-add \$(stat -Lc %g $adapter) \
		-v /etc/busloom:/etc/busloom:ro -p 502:5020 busloom >/dev/null"
serves
chips_run_at 19200 8
guest 'podman stop busloom >/dev/null'
same "$(guest 'podman wait busloom')" 0

step "all passed"
