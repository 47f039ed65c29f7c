package sim

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// A modbusModule has every address. Those that no point declares keep what is
// written to them or, in the read-only tables, move.
type modbusModule struct {
	points []profile.Point
	cells  map[mapping.Address]uint16
}

func newModbusModule(points []profile.Point) *modbusModule {
	m := &modbusModule{points: points, cells: map[mapping.Address]uint16{}}
	for i := range points {
		for channel := range points[i].Channels {
			m.set(&points[i], channel)
		}
	}
	return m
}

func (m *modbusModule) set(p *profile.Point, channel int) {
	value, width := deviceValue(p, channel), p.Type.Registers()
	at := mapping.Address{Table: p.At.Table, Index: p.At.Index + uint16(channel*width)}
	text, keep := strconv.FormatFloat(value, 'g', -1, 64), make([]byte, 2*width)
	if p.Mask != 0 {
		text = strconv.FormatUint(deviceWord(p, value), 10)
		keep, _ = p.Type.Encode(strconv.FormatUint(^p.Mask&(math.MaxUint64>>(64-16*width)), 10), p.Order)
	}
	data, _ := p.Type.Encode(text, p.Order) // what does not fit stays as it was
	for i := 0; i < len(data); i += 2 {
		m.cells[at] = m.cells[at]&uint16(modbus.Word(keep, i)) | uint16(modbus.Word(data, i))
		at.Index++
	}
}

func (m *modbusModule) answer(pdu []byte) []byte {
	r, err := modbus.ParseRequest(pdu)
	if e, refused := errors.AsType[modbus.Exception](err); refused {
		return modbus.AppendException(nil, pdu[0], e)
	}
	table := mapping.TableOf(r.Function())
	for i := range r.Write.Count {
		at := mapping.Address{Table: table, Index: uint16(r.Write.Start + i)}
		switch {
		case r.Function() == modbus.MaskWriteRegister:
			m.cells[at] = modbus.ApplyMasks(m.cells[at], r.Data)
		case !table.Bits():
			m.cells[at] = uint16(modbus.Word(r.Data, 2*i))
		case modbus.Bit(r.Data, i):
			m.cells[at] = 1
		default:
			m.cells[at] = 0
		}
	}
	switch {
	case r.Read.Count > 0:
		data := m.read(table, r.Read)
		return append([]byte{r.Function(), byte(len(data))}, data...)
	case r.Write.Count > 0:
		return r.Acknowledgement()
	}
	return modbus.AppendException(nil, r.Function(), modbus.IllegalFunction)
}

func (m *modbusModule) read(table mapping.Table, s modbus.Span) (data []byte) {
	for i := range m.points {
		p := &m.points[i]
		for channel := range p.Channels {
			start := int(p.At.Index) + channel*p.Type.Registers()
			if moves(p) && p.At.Table == table && start < s.Start+s.Count && start+p.Type.Registers() > s.Start {
				m.set(p, channel)
			}
		}
	}
	if table.Bits() {
		data = make([]byte, modbus.PackedLen(s.Count))
	}
	for i := range s.Count {
		cell, known := m.cells[mapping.Address{Table: table, Index: uint16(s.Start + i)}]
		if !known && !table.Writable() {
			cell = uint16(max(0, 100*wave(s.Start+i)))
			if !table.Bits() {
				cell = uint16(1000 + 100*wave(s.Start+i))
			}
		}
		if !table.Bits() {
			data = binary.BigEndian.AppendUint16(data, cell)
		} else if cell != 0 {
			modbus.SetBit(data, i)
		}
	}
	return data
}
