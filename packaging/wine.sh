#!/usr/bin/env bash
# Tries the Windows build under Wine: the service, and a COM port on a pty.
# Needs Debian's wine, wine64, gcc-mingw-w64-x86-64, socat and mbpoll.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
folder="$WINEPREFIX/drive_c/Program Files/Busloom"
port=${PORT:-15020}
trap 'wineserver -k || true; wineserver -w; jobs -p | xargs -r kill || true; rm -rf "$work"' EXIT

# says TEXT COMMAND... runs a command once, and wants TEXT in its output.
says() {
	"${@:2}" >"$work/output" 2>&1 </dev/null || true
	grep -qF -- "$1" "$work/output"
}
fail() {
	cat "$work/output" "$folder/busloom.log" || true
	echo "FAILED: $*"
	exit 1
}
want() { says "$@" || fail "${*:2} should say $1"; }
await() {
	for _ in $(seq 60); do
		if says "$@"; then return; fi
		sleep 1
	done
	want "$@"
}
boot() {
	wineserver -k || true
	wineserver -w
	wineserver -p
	wine wineboot
} >/dev/null 2>&1
busloom() { timeout 60 wine busloom.exe "$@"; }
poll() { mbpoll -1 -0 -o 5 -p "$port" "$@"; }
configure() { printf 'server: { listen: "127.0.0.1:%s" }\nbuses: { a: { port: "%s", timeout: 1s, passthrough: 1-2 } }\n' "$port" "$1" >plant.yaml; }

echo "== build"
wine wineboot --init >/dev/null 2>&1
mkdir "$folder"
go build -o "$work/busloom" ./cmd/busloom
GOOS=windows GOARCH=amd64 go build -o "$folder/busloom.exe" ./cmd/busloom

# Go needs this library, which Wine 8 lacks.
printf 'LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n' >"$work/prng.def"
x86_64-w64-mingw32-gcc -shared -nostdlib -e 0 -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" "$work/prng.def"

# Wine's COM ports differ from Windows's in two ways. A timeout multiplier of MAXDWORD
# is taken as a number, so a read of a silent line waits for years. And a read that
# times out is an error. So com.exe has a serial library with these two lines changed.
cp -R --no-preserve=mode "$(go list -m -f '{{.Dir}}' go.bug.st/serial)" "$work/serial"
sed -i -e 's/\(ReadTotalTimeoutMultiplier: *\)0xFFFFFFFF/\10/' -e 's/case nil:/case nil, windows.ERROR_TIMEOUT:/' "$work/serial/serial_windows.go"
cp go.mod go.sum "$work"
go mod edit -replace "go.bug.st/serial=$work/serial" "$work/go.mod"
GOOS=windows GOARCH=amd64 go build -modfile "$work/go.mod" -o "$folder/com.exe" ./cmd/busloom

# The module is the Linux build, as a slave with unit id 1 on the pty and on a socket.
cd "$folder"
socat "pty,rawer,link=$work/near" "pty,rawer,link=$work/far" &
await far ls "$work"
cat >"$work/module.yaml" <<EOF
server: { listen: [127.0.0.1:0, { port: $work/far, units: 1 }] }
buses: { a: { port: simulated } }
devices: { m: { bus: a, address: 9, points: { set: { at: holding.0, type: uint16 } } } }
map: [{ at: holding.0, from: m.set }]
EOF
"$work/busloom" run --simulate -c "$work/module.yaml" 2>"$work/module.log" &
await listen=127 cat "$work/module.log"
module=modbus-tcp://$(grep -om1 '127.0.0.1:[0-9]*' "$work/module.log")
wine reg add 'HKLM\Software\Wine\Ports' /v COM9 /d "$work/near" >/dev/null
boot

echo "== what cannot run is not installed"
echo 'buses: { a: { prot: COM9 } }' >wrong.yaml
want 'did you mean "port"?' busloom service install -c wrong.yaml
port=${module##*:} configure "$module"
want 'the log cannot be written' busloom service install -c plant.yaml --log-file 'absent\log'
want 'did not start' busloom service install -c plant.yaml
want 'no other program has the port' cat busloom.log
want 'not installed' busloom service uninstall
want 'only Windows starts' busloom service run

echo "== install, write and read"
configure "$module"
want 'Config: C:\Program Files\Busloom\plant.yaml' busloom service install -c plant.yaml
want 'installed already' busloom service install -c plant.yaml
want 'Written 1' poll -r 0 127.0.0.1 4711
want 4711 poll -r 0 127.0.0.1

echo "== saving reloads, and a full log is moved aside"
truncate -s 10M busloom.log
cp wrong.yaml plant.yaml
await 'config not reloaded' cat busloom.log
want 'no other program has the port' head busloom.log.1
want 4711 poll -r 0 127.0.0.1
port=$((port + 1))
configure "$module"
await 4711 poll -r 0 127.0.0.1

echo "== stop, boot and uninstall"
want 'stopped successfully' wine net stop busloom
await msg=stopping cat busloom.log
mv plant.yaml away.yaml
: >busloom.log
boot
await 'the gateway cannot start' cat busloom.log
mv away.yaml plant.yaml
boot
await 4711 poll -r 0 127.0.0.1
: >busloom.log
want 'stopped and removed' busloom service uninstall
want msg=stopping cat busloom.log
want 'Connection refused' poll 127.0.0.1

echo "== a COM port"
configure COM9
want 'is running' wine com.exe service install -c plant.yaml
want 'Written 1' poll -r 0 127.0.0.1 1234
for _ in $(seq 50); do want 1234 poll -r 0 127.0.0.1; done
want 'Target device failed to respond' poll -a 2 -r 0 127.0.0.1
want 1234 poll -r 0 127.0.0.1
want 'stopped and removed' busloom service uninstall
echo "passed under $(wine --version 2>/dev/null)"
