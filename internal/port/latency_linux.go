package port

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// askLowLatency has a USB adapter pass on what it receives at once. An FTDI
// otherwise gathers it for 16 ms, which is longer than a fast line's transaction.
// Most other drivers have no such setting, and need none.
func askLowLatency(fd int) {
	const lowLatency = 1 << 13 // ASYNC_LOW_LATENCY
	var settings struct {      // struct serial_struct, with room to spare
		_     [4]int32
		flags int32
		_     [16]uintptr
	}
	if ioctl(fd, unix.TIOCGSERIAL, unsafe.Pointer(&settings)) == nil && settings.flags&lowLatency == 0 {
		settings.flags |= lowLatency
		_ = ioctl(fd, unix.TIOCSSERIAL, unsafe.Pointer(&settings)) // the port works without it
	}
}

func ioctl(fd int, request uintptr, argument unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(argument)); errno != 0 {
		return errno
	}
	return nil
}
