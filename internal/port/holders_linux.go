package port

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// A device is a serial port, whichever name it has.
type device struct {
	node       string
	number     uint64
	filesystem uint64 // each container numbers its ptys from 0
}

func deviceOf(node string, stat *unix.Stat_t) device {
	return device{node, uint64(stat.Rdev), uint64(stat.Dev)} //nolint:unconvert // they are narrower on MIPS
}

// pty goes by the major number of /dev/pts/N. N is the minor number.
func (d device) pty() bool { return unix.Major(d.number) == 136 }

// holders returns a warning for each other process that has the device open.
// Only root may look into the processes of other users.
func (d device) holders(ctx context.Context) (warnings []string) {
	self, _ := os.Readlink("/proc/self") // our pid as this /proc counts
	for _, pid := range namesIn("/proc") {
		if _, err := strconv.Atoi(pid); err == nil && pid != self && d.heldBy(ctx, "/proc/"+pid) {
			name, _ := os.ReadFile("/proc/" + pid + "/comm")
			warnings = append(warnings, fmt.Sprintf("%s (pid %s) also has the port open, which can cause wrong values; stop that program",
				cmp.Or(strings.TrimSpace(string(name)), "a program"), pid))
		}
	}
	return warnings
}

// heldBy does not count the maker of a pty, such as socat. It is the far end,
// and keeps ours open without using it.
func (d device) heldBy(ctx context.Context, process string) (held bool) {
	if ctx.Err() != nil {
		return false
	}
	for _, fd := range namesIn(process + "/fd") {
		link := process + "/fd/" + fd
		var stat unix.Stat_t
		switch name, _ := os.Readlink(link); {
		case name != d.node && !strings.HasPrefix(name, "/dev/"): // a stat could hang on a network drive
		case d.pty() && strings.HasSuffix(name, "/ptmx"):
			info, _ := os.ReadFile(process + "/fdinfo/" + fd)
			if strings.Contains(string(info), fmt.Sprintf("tty-index:\t%d\n", unix.Minor(d.number))) {
				return false
			}
		case unix.Stat(link, &stat) == nil && stat.Mode&unix.S_IFMT == unix.S_IFCHR:
			other := deviceOf(name, &stat)
			held = held || other.number == d.number && (!d.pty() || other.filesystem == d.filesystem)
		}
	}
	return held
}

// namesIn lists what it can of a folder: processes come and go.
func namesIn(folder string) []string {
	dir, err := os.Open(folder)
	if err != nil {
		return nil
	}
	defer dir.Close()
	names, _ := dir.Readdirnames(0)
	slices.Sort(names)
	return names
}
