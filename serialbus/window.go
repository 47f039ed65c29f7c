package serialbus

import "time"

// windows holds back requests while an earlier one's reply may still come and
// be mistaken for theirs. A Modbus reply names its address, so each address has
// a window. A text reply may not, so all text modules share one.
type windows map[int]window

type window struct {
	owner *job // whose retry may take the late reply
	until time.Time
}

const textWindow = -1

func windowOf(j *job) int {
	if j.Device.Protocol.Modbus() {
		return int(j.Device.Address)
	}
	return textWindow
}

// open starts the window of a transmission that ended at end.
func (w windows) open(j *job, end time.Time) {
	w[windowOf(j)] = window{j, end.Add(2 * j.Device.Timeout)}
}

// awaitRTU reports whether a late RTU reply may still come.
func (w windows) awaitRTU(now time.Time) bool {
	for _, win := range w {
		if win.owner.Device.Protocol == RTU && now.Before(win.until) {
			return true
		}
	}
	return false
}

// closes returns the time from which j may be sent.
func (w windows) closes(j *job) time.Time {
	if win := w[windowOf(j)]; win.owner != j {
		return win.until
	}
	return time.Time{}
}
