//go:build unix

package port

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestSignalIsNotTakenForInput(t *testing.T) {
	for _, waiting := range []int{0, 1} {
		signals := 2
		poll := func([]unix.PollFd, int) (int, error) {
			if signals--; signals >= 0 {
				return -1, unix.EINTR
			}
			return waiting, nil
		}
		if got := readable(0, poll); got != (waiting == 1) {
			t.Errorf("with %d descriptors ready, readable is %v", waiting, got)
		}
	}
}
