package serialbus

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/busloom/busloom/internal/wire/checksum"
)

// text frames, those of ZLG and ADAM, are a command or reply, an optional
// checksum in hex, and CR. Replies start with > or !, refusals with ?.
type text struct{}

func (text) encode(j *job) []byte {
	frame := slices.Clone(j.Data)
	if j.Device.Checksum {
		frame = fmt.Appendf(frame, "%02X", checksum.Sum(frame))
	}
	return append(frame, '\r')
}

func (text) judge(j *job, in []byte, _ bool) verdict {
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
	frame, n := in[:end], end+1
	body, summed := cutChecksum(frame)

	// A frame that would be the reply with the other checksum setting earns a hint.
	if !j.Device.Checksum {
		v := judgeTextBody(j, frame, n)
		if v.kind == Foreign && summed && judgeTextBody(j, body, n).kind != Foreign {
			v.hint = hintChecksumOn
		}
		return v
	}
	if summed {
		return judgeTextBody(j, body, n)
	}
	v := verdict{kind: Corrupt, n: n}
	if judgeTextBody(j, frame, n).kind != Foreign {
		v.hint = hintChecksumOff
	}
	return v
}

func judgeTextBody(j *job, body []byte, n int) verdict {
	if body[0] != '?' && (j.Accept == nil || j.Accept(body)) {
		return verdict{kind: Reply, n: n, data: body}
	}
	// A bare ! means that the module ignored the command: its watchdog has tripped.
	if string(body) == "?" || string(body) == "!" || bytes.EqualFold(body, fmt.Appendf(nil, "?%02X", j.Device.Address)) {
		return verdict{kind: Refusal, n: n, data: body, err: ErrRefused}
	}
	return verdict{kind: Foreign, n: n}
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
