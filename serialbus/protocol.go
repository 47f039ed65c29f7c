package serialbus

import (
	"fmt"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Protocol is a way to frame requests and replies.
type Protocol string

// The protocols.
const (
	RTU   Protocol = "rtu"   // Modbus RTU; also any device on a Modbus TCP or UDP link
	ASCII Protocol = "ascii" // Modbus ASCII
	ZLG   Protocol = "zlg"   // ZLG Custom-ASCII
	ADAM  Protocol = "adam"  // Advantech ADAM ASCII and its twins
	Text  Protocol = "text"  // any other text, in whole frames that the caller describes
)

var framings = map[Protocol]framing{RTU: rtu{}, ASCII: ascii{}, ZLG: text{}, ADAM: text{}, Text: whole{}}

// ParseProtocol checks a protocol's name, in any letter case.
func ParseProtocol(s string) (Protocol, error) {
	p := Protocol(strings.ToLower(s))
	if framings[p] == nil {
		return "", fmt.Errorf("unknown protocol %q; the choices are rtu, ascii, zlg, adam, text", s)
	}
	return p, nil
}

// Modbus reports whether the protocol carries Modbus PDUs, not text commands.
func (p Protocol) Modbus() bool { return p == RTU || p == ASCII }

// A framing encodes a request and judges the bytes that come back.
type framing interface {
	encode(t *transmission) []byte
	// length is that of the frame for a payload of n bytes.
	length(d Device, n int) int
	// judge classifies the start of in, which is not empty. Settled means that
	// the line has fallen silent behind it.
	judge(t *transmission, in []byte, settled bool) verdict
	// longestPause is what the protocol allows between two bytes of a frame.
	longestPause() time.Duration
}

// maxFrame bounds a frame of any protocol; Modbus ASCII has the longest.
const maxFrame = modbus.MaxASCII

// A verdict says what the next n received bytes are.
type verdict struct {
	kind Kind
	n    int      // if incomplete, the length of the whole frame, or 0 if that is unknown
	data []byte   // the payload of a Reply or Refusal
	err  error    // of a Refusal
	hint string   // a likely cause and its cure
	own  bool     // a Foreign frame names the device that was asked
	from *station // that device
	ends bool     // the bytes end a line of the Text protocol
}

var (
	needMore    = verdict{kind: incomplete}
	needSilence = verdict{kind: unsettled}
	oneNoise    = verdict{kind: Noise, n: 1}
)

// modbusVerdict judges the intact Modbus frame of n bytes.
func modbusVerdict(t *transmission, n int, address uint8, pdu []byte) verdict {
	if address != t.Device.Address {
		return foreignAddress(t, n, address)
	}
	refused := len(pdu) >= 2 && pdu[0] == t.Data[0]|modbus.ExceptionFlag
	fits := t.Device.Lenient && (refused || pdu[0] == t.Data[0] && (t.Accept == nil || t.Accept(pdu))) ||
		!t.Device.Lenient && t.modbus.AnsweredBy(pdu)
	switch {
	case !fits:
		return verdict{kind: Foreign, n: n, own: true}
	case refused:
		return verdict{kind: Refusal, n: n, data: pdu, err: Exception(pdu[1])}
	}
	return verdict{kind: Reply, n: n, data: pdu}
}

func foreignAddress(t *transmission, n int, address uint8) verdict {
	hint := fmt.Sprintf("the reply came from address %d, not %d; check the address that is set in the device", address, t.Device.Address)
	if t.framing == (mbap{}) {
		hint += ", or set lenient: true"
	}
	return verdict{kind: Foreign, n: n, hint: hint}
}
