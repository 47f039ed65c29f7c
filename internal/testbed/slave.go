package testbed

import (
	"encoding/binary"
	"encoding/hex"
	"strings"
	"sync"
)

// A Slave is a Modbus slave with functions 1-6, 15 and 16. Register n holds
// 1000 × its address + n, and coils are off, until they are written. Functions
// 2 and 4 read the same cells as 1 and 3.
type Slave struct {
	Address byte
	ASCII   bool

	mu        sync.Mutex
	registers map[int]uint16
	coils     map[int]bool
}

// Respond is the slave's Responder.
func (s *Slave) Respond(request []byte) []Piece {
	body, frame := Unframe(request, s.ASCII), RTU
	if s.ASCII {
		frame = ASCII
	}
	if len(body) < 2 || body[0] != s.Address && body[0] != 0 {
		return nil
	}
	reply := s.answer(body[1:])
	if body[0] == 0 {
		return nil
	}
	return Say(frame(Hex(append([]byte{s.Address}, reply...))))
}

// Unframe returns the address and PDU of an intact RTU or ASCII frame, or nil.
func Unframe(frame []byte, ascii bool) []byte {
	if !ascii {
		if len(frame) < 4 || RTU(Hex(frame[:len(frame)-2])) != Hex(frame) {
			return nil
		}
		return frame[:len(frame)-2]
	}
	body, err := hex.DecodeString(strings.Trim(string(frame), ":\r\n"))
	if err != nil || len(body) < 3 || ASCII(Hex(body[:len(body)-1])) != string(frame) {
		return nil
	}
	return body[:len(body)-1]
}

// Register returns what a register holds.
func (s *Slave) Register(n int) uint16 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.register(n)
}

func (s *Slave) register(n int) uint16 {
	if value, written := s.registers[n]; written {
		return value
	}
	return uint16(1000*int(s.Address) + n)
}

// answer serves a well-formed PDU.
func (s *Slave) answer(pdu []byte) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.registers == nil {
		s.registers, s.coils = map[int]uint16{}, map[int]bool{}
	}
	function := pdu[0]
	if function > 6 && function != 15 && function != 16 {
		return []byte{function | 0x80, 1}
	}
	start, word := int(binary.BigEndian.Uint16(pdu[1:])), int(binary.BigEndian.Uint16(pdu[3:]))
	var data []byte
	switch function {
	case 1, 2:
		data = make([]byte, (word+7)/8)
		for i := range word {
			if s.coils[start+i] {
				data[i/8] |= 1 << (i % 8)
			}
		}
	case 3, 4:
		for i := range word {
			data = binary.BigEndian.AppendUint16(data, s.register(start+i))
		}
	case 5:
		s.coils[start] = word == 0xFF00
	case 6:
		s.registers[start] = uint16(word)
	case 15:
		for i := range word {
			s.coils[start+i] = pdu[6+i/8]>>(i%8)&1 == 1
		}
	case 16:
		for i := range word {
			s.registers[start+i] = binary.BigEndian.Uint16(pdu[6+2*i:])
		}
	}
	if function > 4 {
		return pdu[:5]
	}
	return append([]byte{function, byte(len(data))}, data...)
}
