package serialbus

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/busloom/busloom/internal/wire/checksum"
)

// text frames, those of ZLG and ADAM, are a command or reply, an optional
// checksum in hex, and CR. Replies start with > or !, refusals with ?.
type text struct{}

func (text) encode(t *transmission) []byte {
	frame := slices.Clone(t.Data)
	if t.Device.Checksum {
		frame = fmt.Appendf(frame, "%02X", checksum.Sum(frame))
	}
	return append(frame, '\r')
}

func (text) length(d Device, n int) int {
	if d.Checksum {
		n += 2
	}
	return n + 1
}

func (text) longestPause() time.Duration { return 0 }

func (text) judge(t *transmission, in []byte, _ bool) verdict {
	if !startsTextReply(in[0]) {
		return oneNoise
	}
	end := 1
	for end < len(in) && ' ' <= in[end] && in[end] <= '~' && !startsTextReply(in[end]) {
		end++
	}
	switch {
	case end >= maxFrame:
		return oneNoise
	case end == len(in):
		return needMore
	case in[end] != '\r':
		return verdict{kind: Noise, n: end}
	}
	frame, n := bytes.Clone(in[:end]), end+1
	body, summed := cutChecksum(frame)

	// A frame that would be the reply with the other checksum setting earns a hint.
	if !t.Device.Checksum {
		v := judgeTextBody(t, frame, n)
		if v.kind == Foreign && summed && judgeTextBody(t, body, n).kind != Foreign {
			v.hint = hintChecksumOn
		}
		return v
	}
	if summed {
		return judgeTextBody(t, body, n)
	}
	v := verdict{kind: Corrupt, n: n}
	if judgeTextBody(t, frame, n).kind != Foreign {
		v.hint = hintChecksumOff
	}
	return v
}

func judgeTextBody(t *transmission, body []byte, n int) verdict {
	if body[0] != '?' && (t.Accept == nil || t.Accept(body)) {
		return verdict{kind: Reply, n: n, data: body}
	}
	// A bare ! means that the module ignored the command: its watchdog has tripped.
	if string(body) == "?" || string(body) == "!" || bytes.EqualFold(body, fmt.Appendf(nil, "?%02X", t.Device.Address)) {
		return verdict{kind: Refusal, n: n, data: body, err: ErrRefused}
	}
	v := verdict{kind: Foreign, n: n}
	if len(body) >= 3 && body[0] != '>' {
		if address, err := strconv.ParseUint(string(body[1:3]), 16, 8); err == nil {
			v.own = uint8(address) == t.Device.Address
			if readdressed := fmt.Appendf(nil, "%c%02X%s", body[0], t.Device.Address, body[3:]); !v.own && judgeTextBody(t, readdressed, n).kind != Foreign {
				return foreignAddress(t, n, uint8(address))
			}
		}
	}
	return v
}

func startsTextReply(b byte) bool { return b == '>' || b == '!' || b == '?' }

// cutChecksum removes a frame's last two characters if they are its checksum.
func cutChecksum(frame []byte) (body []byte, ok bool) {
	if len(frame) < 3 {
		return frame, false
	}
	body, sum := frame[:len(frame)-2], frame[len(frame)-2:]
	return body, bytes.EqualFold(sum, fmt.Appendf(nil, "%02X", checksum.Sum(body)))
}
