package sim

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/busloom/busloom/internal/wire/checksum"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/serialbus"
)

// hear returns the module's reply to a frame, or nil if it stays silent.
func (m *module) hear(line *serialbus.Config, frame []byte) []byte {
	switch {
	case line.Networked():
		adu, n, _ := modbus.SplitADU(frame)
		if n == 0 || adu.Unit != m.Address {
			return nil
		}
		adu.PDU = m.answer(adu.PDU)
		return adu.Append(nil)

	case m.Protocol == serialbus.RTU:
		if len(frame) < 4 || checksum.CRC(frame) != 0 {
			return nil
		}
		if reply := m.hearModbus(frame[:len(frame)-2]); reply != nil {
			return binary.LittleEndian.AppendUint16(reply, checksum.CRC(reply))
		}

	case m.Protocol == serialbus.ASCII:
		body, err := hex.AppendDecode(nil, bytes.TrimSuffix(frame[1:], []byte("\r\n")))
		if frame[0] != ':' || err != nil || len(body) < 3 || checksum.LRC(body) != 0 {
			return nil
		}
		if reply := m.hearModbus(body[:len(body)-1]); reply != nil {
			return fmt.Appendf(nil, ":%X%02X\r\n", reply, checksum.LRC(reply))
		}

	case m.Protocol == serialbus.Text:
		return m.answer(frame)

	default:
		return m.hearText(frame)
	}
	return nil
}

// hearModbus answers an address and a PDU likewise.
func (m *module) hearModbus(body []byte) []byte {
	switch body[0] {
	case m.Address:
		return append([]byte{m.Address}, m.answer(body[1:])...)
	case 0:
		m.answer(body[1:])
	}
	return nil
}

func (m *module) hearText(frame []byte) []byte {
	command, ok := bytes.CutSuffix(frame, []byte("\r"))
	if ok && m.Checksum && len(command) > 2 {
		command, ok = bytes.CutSuffix(command, fmt.Appendf(nil, "%02X", checksum.Sum(command[:len(command)-2])))
	}
	if !ok || len(command) < 3 || string(command[1:3]) != fmt.Sprintf("%02X", m.Address) {
		return nil
	}
	return m.frameText(m.answer(command))
}

// frameText adds what a text module's protocol puts around a reply.
func (m *module) frameText(reply []byte) []byte {
	if reply == nil || m.Protocol == serialbus.Text {
		return reply
	}
	reply = bytes.Clone(reply)
	if m.Checksum {
		reply = fmt.Appendf(reply, "%02X", checksum.Sum(reply))
	}
	return append(reply, '\r')
}
