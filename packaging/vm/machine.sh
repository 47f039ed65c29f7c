# shellcheck shell=bash
# The emulated machine, and what is plugged into it. vm.sh sets $image and $work.
declare -A pids

# await runs a command until it succeeds. Emulation on a busy computer is slow, hence the patience.
await() {
	local end=$((SECONDS + 300))
	until "$@" >"$work/awaited" 2>&1; do
		((SECONDS < end)) || fail "gave up waiting for: $*"$'\n'"$(cat "$work/awaited")"
		sleep 1
	done
}

monitor() { socat -t 60 - "UNIX-CONNECT:$work/monitor" <<<"$1"; }
forwarded() { monitor 'info usernet' | awk -v port="$1" '/HOST_FORWARD/ && $6 == port { print $4 }'; }

# guest runs a shell command as root in the machine.
guest() {
	ssh -F none -i "$image/key" -p "$ssh_port" -o BatchMode=yes -o ConnectTimeout=30 -o LogLevel=error \
		-o UserKnownHostsFile="$work/hosts" -o StrictHostKeyChecking=accept-new \
		-o ControlMaster=auto -o ControlPath="$work/ssh" -o ControlPersist=yes root@127.0.0.1 "set -e; $1"
}

# modules puts a new pymodbus slave, which speaks rtu or ascii, behind each port.
modules() {
	for bus in usb uart; do
		stop "$bus-module"
		rm -f "$work/$bus.log"
		/usr/bin/python3 cmd/busloom/testdata/slave.py "$work/$bus-far" "$1" >"$work/$bus.log" 2>&1 &
		pids[$bus-module]=$!
		await grep -q ready "$work/$bus.log"
	done
}

# plug adds an FTDI adapter with the serial number $1, whose other side is the qemu backend $2.
plug() {
	monitor "chardev-add $2,id=$1" >/dev/null
	monitor "device_add usb-serial,id=$1,serial=$1,chardev=$1,always-plugged=on" >/dev/null
	await guest "test -e /dev/serial/by-id/*_$1-*"
}

unplug() {
	monitor "device_del $1" >/dev/null
	await guest "test ! -L /dev/serial/by-id/*_$1-*"
}

boot() {
	for bus in usb uart; do
		socat "pty,rawer,link=$work/$bus" "pty,rawer,link=$work/$bus-far" &
		pids[$bus-cable]=$!
		await test -e "$work/$bus-far"
	done
	# The trace tells what the drivers have written to the chips. The cached disk is never changed.
	qemu-system-x86_64 -nodefaults -display none -m 1024 -no-reboot \
		-kernel "$image/kernel" -initrd "$image/initrd" -append 'root=/dev/vda rw console=ttyS0' \
		-drive "file=$image/disk,format=raw,if=virtio,snapshot=on" -device virtio-rng-pci -device qemu-xhci \
		-serial "file:$work/console" -chardev "serial,id=uart,path=$work/uart" -serial chardev:uart \
		-nic user,model=virtio,restrict=on,hostfwd=tcp:127.0.0.1:0-:22,hostfwd=tcp:127.0.0.1:0-:502 \
		-monitor "unix:$work/monitor,server,nowait" \
		-D "$work/chips" -trace serial_update_parameters -trace 'usb_serial_set_*' &
	pids[machine]=$!
	await monitor 'info status'
	ssh_port=$(forwarded 22) modbus_port=$(forwarded 502)
	await guest true
}

stop() {
	for name; do
		if [ -n "${pids[$name]-}" ] && kill "${pids[$name]}" 2>/dev/null; then
			wait "${pids[$name]}" || true
		fi
		unset "pids[$name]"
	done
}
