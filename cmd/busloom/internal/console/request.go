// Package console sends one request as a manual prints it, and explains what
// comes back.
package console

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/wire/checksum"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/internal/wire/textcmd"
	"github.com/busloom/busloom/serialbus"
)

// Parse reads a request without its framing: a text command, or a Modbus address
// and PDU in hex. An empty protocol is told from the first character.
func Parse(typed string, protocol serialbus.Protocol) (serialbus.Request, error) {
	if protocol == serialbus.Text && typed != "" {
		return parseFrame(typed)
	}
	typed = strings.TrimSpace(typed)
	switch {
	case typed == "":
		return serialbus.Request{}, errors.New("the request is empty; quote it, since shells give # and $ a meaning of their own, or use --listen")
	case protocol != "":
	case strings.ContainsAny(typed[:1], textcmd.Delimiters):
		protocol = serialbus.ADAM
	case typed[0] == ':':
		protocol = serialbus.ASCII
	default:
		protocol = serialbus.RTU
	}
	if protocol.Modbus() {
		return parseModbus(typed, protocol)
	}
	return parseText(typed, protocol)
}

// parseFrame reads a whole frame of protocol text, in which spaces count.
func parseFrame(typed string) (serialbus.Request, error) {
	frame, err := textcmd.Unescape(typed)
	if err == nil && len(frame) > modbus.MaxPDU {
		err = fmt.Errorf("a request has at most %d bytes, not %d", modbus.MaxPDU, len(frame))
	}
	return serialbus.Request{Device: serialbus.Device{Protocol: serialbus.Text}, Data: frame}, err
}

func parseText(typed string, protocol serialbus.Protocol) (serialbus.Request, error) {
	r := serialbus.Request{Device: serialbus.Device{Protocol: protocol}, Data: []byte(typed)}
	if len(typed) >= 3 && strings.ContainsAny(typed[:1], textcmd.Delimiters) && len(typed) <= modbus.MaxPDU {
		address, err := strconv.ParseUint(typed[1:3], 16, 8)
		r.Device.Address, r.NoReply = uint8(address), typed[1:3] == "**"
		if err == nil || r.NoReply {
			return r, nil
		}
	}
	return r, fmt.Errorf("%q is not a text command; write a delimiter, two hex digits of address and the command, in single quotes, as in '$01M'", typed)
}

func parseModbus(typed string, protocol serialbus.Protocol) (serialbus.Request, error) {
	var body []byte
	var err error
	for word := range strings.FieldsSeq(strings.NewReplacer("0x", "", "0X", "", ",", " ").Replace(strings.TrimPrefix(typed, ":"))) {
		if len(word) == 1 {
			word = "0" + word
		}
		if body, err = hex.AppendDecode(body, []byte(word)); err != nil {
			break
		}
	}
	if err != nil || len(body) < 2 || len(body) > 1+modbus.MaxPDU {
		return serialbus.Request{}, fmt.Errorf("%q is not a Modbus request; write address, function and data as pairs of hex digits, as in 01 03 00 00 00 02, or put a text command in single quotes", typed)
	}
	// Manuals print frames with their check value.
	switch n := 1 + modbus.RequestLength(body[1:]); {
	case protocol == serialbus.RTU && len(body) == n+2 && n > 1 && checksum.CRC(body) == 0,
		protocol == serialbus.ASCII && len(body) == n+1 && n > 1 && checksum.LRC(body) == 0:
		body = body[:n]
	}
	parsed, err := modbus.ParseRequest(body[1:])
	if err != nil {
		return serialbus.Request{}, fmt.Errorf("% X is not a valid request of function %d, and would get %w; check its length and quantity, and leave the checksum out", body, body[1], err)
	}
	return serialbus.Request{
		Device: serialbus.Device{Protocol: protocol, Address: body[0]}, Data: body[1:],
		Broadcast: body[0] == 0 && parsed.Acknowledgement() != nil,
	}, nil
}
