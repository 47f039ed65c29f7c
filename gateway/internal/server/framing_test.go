package server

import (
	"bytes"
	"slices"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

// fuzzFraming checks that whatever arrives, in whatever pieces, only intact frames
// are found, memory stays bounded, and the next good request is not lost.
func fuzzFraming(f *testing.F, protocol serialbus.Protocol, frameOf func(string) string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(testbed.Bytes(seed), uint8(3), uint8(0))
	}
	f.Fuzz(func(t *testing.T, in []byte, size, pauses uint8) {
		framing := newFraming(protocol)
		feed := func(piece []byte, gap bool, upTo lull) (frames []frame) {
			framing.add(piece, gap)
			for l := sounding; l <= upTo; l++ {
				for found, ok := framing.next(l); ok; found, ok = framing.next(l) {
					frames = append(frames, found)
				}
			}
			return frames
		}
		intact := func(found frame, among []byte) {
			want := testbed.Bytes(frameOf(testbed.Hex(append([]byte{found.unit}, found.pdu...))))
			if protocol == serialbus.ASCII {
				among = bytes.ToUpper(among)
			}
			if len(found.pdu) == 0 || !bytes.Contains(among, want) {
				t.Errorf("unit %d and % X were found", found.unit, found.pdu)
			}
		}
		pause := sounding
		for piece := range slices.Chunk(in, 1+int(size)) {
			gap := pause > sounding
			pause, pauses = lull(pauses%3), pauses/3+pauses*5
			for _, found := range feed(piece, gap, pause) {
				intact(found, in)
			}
			if r, ok := framing.(*rtuFraming); ok && len(r.in) > 1024 {
				t.Fatalf("%d bytes are held", len(r.in))
			}
		}
		if found, ok := framing.whole(in); ok {
			intact(found, in)
		}

		for ok := true; ok; {
			_, ok = framing.next(stale)
		}
		frames := feed(testbed.Bytes(frameOf("01 03 000A 0001")), true, settled)
		if len(frames) != 1 || !frames[0].request || frames[0].followed || testbed.Hex(frames[0].pdu) != "03 00 0A 00 01" {
			t.Errorf("the next request gave %+v", frames)
		}
	})
}

func FuzzRTURequests(f *testing.F) {
	fuzzFraming(f, serialbus.RTU, testbed.RTU, "01 03 00 00 00 02 C4 0B", "00"+testbed.RTU("02 03 0000 0001")+testbed.RTU("02 03 02 0001")+"FF", testbed.RTU("01 41 07"), "02 10 0000 007B F6 00")
}

func FuzzASCIIRequests(f *testing.F) {
	fuzzFraming(f, serialbus.ASCII, testbed.ASCII, ":010400000008F3\r\n", ":01:0103020001F9\r\n:\r\n")
}
