package modbus

import (
	"bytes"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
)

// examples are the request and reply of each function in section 6.
var examples = []struct {
	request, reply string
	changes        bool
}{
	{"01 00 13 00 13", "01 03 CD 6B 05", false},
	{"02 00 C4 00 16", "02 03 AC DB 35", false},
	{"03 00 6B 00 03", "03 06 02 2B 00 00 00 64", false},
	{"04 00 08 00 01", "04 02 00 0A", false},
	{"05 00 AC FF 00", "05 00 AC FF 00", true},
	{"06 00 01 00 03", "06 00 01 00 03", true},
	{"07", "07 6D", false},
	{"08 00 00 A5 37", "08 00 00 A5 37", false},
	{"0B", "0B FF FF 01 08", false},
	{"0C", "0C 08 00 00 01 08 01 21 20 00", false},
	{"0F 00 13 00 0A 02 CD 01", "0F 00 13 00 0A", true},
	{"10 00 01 00 02 04 00 0A 01 02", "10 00 01 00 02", true},
	{"14 0E 06 00 04 00 01 00 02 06 00 03 00 09 00 02", "14 0C 05 06 0D FE 00 20 05 06 33 CD 00 40", false},
	{"15 0D 06 00 04 00 07 00 03 06 AF 04 BE 10 0D", "15 0D 06 00 04 00 07 00 03 06 AF 04 BE 10 0D", true},
	{"16 00 04 00 F2 00 25", "16 00 04 00 F2 00 25", true},
	{"17 00 03 00 06 00 0E 00 03 06 00 FF 00 FF 00 FF", "17 0C 00 FE 0A CD 00 01 00 03 00 0D 00 FF", true},
	{"18 04 DE", "18 00 06 00 02 01 B8 12 84", false},
	{"2B 0E 01 00", "2B 0E 01 01 00 00 02 00 01 41 01 02 42 43", false},
}

func TestExamplesOfTheSpecification(t *testing.T) {
	for i, e := range examples {
		r, err := ParseRequest(testbed.Bytes(e.request))
		if err != nil || r.Changes() != e.changes {
			t.Errorf("%s: error %v, changes %t", e.request, err, r.Changes())
		}
		reply := testbed.Bytes(e.reply)
		if !r.AnsweredBy(reply) || !r.AnsweredBy([]byte{r.Function() | 0x80, 2}) {
			t.Errorf("%s is not answered by %s, or by an exception", e.request, e.reply)
		}
		for n := range reply {
			if length := r.ReplyLength(reply[:n]); r.AnsweredBy(reply[:n]) || length != NeedMore && length != len(reply) {
				t.Errorf("% X, the start of a reply, has the length %d or is taken as whole", reply[:n], length)
			}
		}
		if other := examples[(i+1)%len(examples)].reply; r.AnsweredBy(append(reply, 0)) || r.AnsweredBy(testbed.Bytes(other)) {
			t.Errorf("%s is answered by a longer reply, or by %s", e.request, other)
		}
	}
}

func FuzzPDU(f *testing.F) {
	for _, e := range examples {
		f.Add(testbed.Bytes(e.request), testbed.Bytes(e.reply))
	}
	f.Fuzz(func(t *testing.T, request, reply []byte) {
		if len(request) == 0 {
			return
		}
		r, err := ParseRequest(request)
		if err != nil {
			return
		}
		if r.Write.Count > 0 && !r.Changes() {
			t.Errorf("% X writes and counts as harmless", request)
		}
		r.MayMirror()
		r.ReplyLength(reply)
		ParseIdentity(reply)
		if !r.AnsweredBy(reply) {
			return
		}
		if _, refused := ExceptionIn(reply); !refused && r.Read.Count > 0 && len(reply) != 2+2*r.Read.Count && len(reply) != 2+PackedLen(r.Read.Count) {
			t.Errorf("% X answers % X", reply, request)
		}
	})
}

func FuzzMBAP(f *testing.F) {
	f.Add(testbed.Bytes("00 01 00 00 00 06 FF 03 00 04 00 01 00 02"))
	f.Add(testbed.Bytes("00 01 00 00 00 01 FF"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		adu, n, err := SplitADU(stream)
		if n > 0 && (err != nil || len(adu.PDU) == 0 || len(adu.PDU) > MaxPDU || !bytes.Equal(adu.Append(nil), stream[:n])) {
			t.Errorf("% X splits into %v, %d, %v", stream, adu, n, err)
		}
		if n == 0 && err == nil && len(stream) >= MaxADU {
			t.Errorf("%d bytes are still incomplete", len(stream))
		}
	})
}
