package server

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/traffic"
	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// halfTape holds about 75 reads of ten registers, with their responses.
	halfTape = 4096
	// A frame's head is its time (8 bytes), transaction id (2), unit id, direction and length.
	headLen = 13
)

// A tape holds a client's last frames, without allocating. When the newer of its halves is
// full, the older is overwritten.
type tape struct {
	halves [2][halfTape]byte
	used   [2]int
	newer  int
	frames uint64 // ever added
}

// add keeps a frame, whose time counts from the server's start.
func (t *tape) add(at time.Duration, adu modbus.ADU, response bool) {
	if t.used[t.newer]+headLen+len(adu.PDU) > halfTape {
		t.newer = 1 - t.newer
		t.used[t.newer] = 0
	}
	to := t.halves[t.newer][t.used[t.newer]:]
	binary.LittleEndian.PutUint64(to, uint64(at))
	binary.LittleEndian.PutUint16(to[8:], adu.Transaction)
	to[10], to[11], to[12] = adu.Unit, 0, byte(len(adu.PDU))
	if response {
		to[11] = 1
	}
	t.used[t.newer] += headLen + copy(to[headLen:], adu.PDU[:to[12]])
	t.frames++
}

// bytes returns a copy of the frames, for play.
func (t *tape) bytes() []byte {
	return slices.Concat(t.halves[1-t.newer][:t.used[1-t.newer]], t.halves[t.newer][:t.used[t.newer]])
}

// play unpacks a tape's bytes into frames that are otherwise like a pattern. Its time is
// that from which theirs count.
func play(data []byte, pattern traffic.MasterFrame) (frames []traffic.MasterFrame) {
	open := map[uint16][][]byte{} // a master may give all its requests one id
	for len(data) > 0 {
		f, end := pattern, headLen+int(data[12])
		f.Time, f.Response = pattern.Time.Add(time.Duration(binary.LittleEndian.Uint64(data))), data[11] == 1
		f.ADU = modbus.ADU{Transaction: binary.LittleEndian.Uint16(data[8:]), Unit: data[10], PDU: data[headLen:end]}
		switch requests := open[f.Transaction]; {
		case !f.Response:
			open[f.Transaction] = append(requests, f.PDU)
		case len(requests) > 0:
			f.Request, open[f.Transaction] = requests[0], requests[1:]
		}
		frames, data = append(frames, f), data[end:]
	}
	return frames
}
