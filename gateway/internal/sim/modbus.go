package sim

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

// A modbusModule has every address. Those that no point declares keep what is
// written to them or, in the read-only tables, move.
type modbusModule struct {
	points []profile.Point
	cells  map[cell]uint16
}

// A cell is a bit, a register, or half of a register that has four bytes.
type cell struct {
	table mapping.Table
	wide  bool
	index int
}

func (c cell) plus(n int) cell { return cell{c.table, c.wide, c.index + n} }

func cellAt(at mapping.Address, wide bool) cell {
	if wide {
		return cell{at.Table, true, 2 * int(at.Index)}
	}
	return cell{at.Table, false, int(at.Index)}
}

// cellsOf returns the first of a point's cells if it lies at an address, and their number.
func cellsOf(p *profile.Point, at mapping.Address) (first cell, count int) {
	return cellAt(at, p.RegisterBytes == 4), len(p.Channels) * p.Type.Registers()
}

// within reports whether c is one of so many cells from first on.
func (c cell) within(first cell, count int) bool {
	return c.table == first.table && c.wide == first.wide && first.index <= c.index && c.index < first.index+count
}

func newModbusModule(points []profile.Point) *modbusModule {
	m := &modbusModule{points: slices.Clone(points), cells: map[cell]uint16{}}
	for i := range m.points {
		if e := m.exponentOf(&m.points[i]); e != nil && e.Example == nil { // an exponent does not move
			e.Example = new(0.0)
		}
	}
	for i := range m.points {
		for channel := range m.points[i].Channels {
			m.set(&m.points[i], channel)
		}
	}
	return m
}

func (m *modbusModule) exponentOf(p *profile.Point) *profile.Point {
	if i := slices.IndexFunc(m.points, func(e profile.Point) bool { return strings.EqualFold(e.Name, p.Exponent) }); i >= 0 {
		return &m.points[i]
	}
	return nil
}

func (m *modbusModule) set(p *profile.Point, channel int) {
	value, width := deviceValue(p, channel), p.Type.Registers()
	if e := m.exponentOf(p); e != nil {
		value /= math.Pow10(int(*e.Example))
	}
	data, _ := p.Type.Encode(strconv.FormatFloat(value, 'g', -1, 64), p.Order) // what does not fit stays as it was
	keep := make([]byte, 2*width)
	if p.Mask != 0 || p.Codes != nil {
		data = registers(deviceWord(p, value), width, p.Order)
	}
	if p.Mask != 0 {
		keep = registers(^p.Mask, width, p.Order)
	}
	at, _ := cellsOf(p, p.At)
	for i := range len(data) / 2 {
		c := at.plus(channel*width + i)
		m.cells[c] = m.cells[c]&uint16(modbus.Word(keep, 2*i)) | uint16(modbus.Word(data, 2*i))
	}
}

// registers lays out the low bits of a word in so many registers.
func registers(word uint64, width int, order mapping.Order) []byte {
	t := map[int]mapping.Type{1: mapping.Uint16, 2: mapping.Uint32, 4: mapping.Uint64}[width]
	data, _ := t.Encode(strconv.FormatUint(word&(math.MaxUint64>>(64-16*width)), 10), order) // it has been cut to fit
	return data
}

// wideAt reports whether a request starts at a register that has four bytes.
func (m *modbusModule) wideAt(pdu []byte) bool {
	if len(pdu) < 3 {
		return false
	}
	c := cellAt(mapping.Address{Table: mapping.TableOf(pdu[0]), Index: uint16(modbus.Word(pdu, 1))}, true)
	return slices.ContainsFunc(m.points, func(p profile.Point) bool {
		return c.within(cellsOf(&p, p.At)) || p.WriteAt != nil && c.within(cellsOf(&p, *p.WriteAt))
	})
}

func (m *modbusModule) answer(pdu []byte) []byte {
	wide := m.wideAt(pdu)
	r, err := modbus.ParseSized(pdu, wide)
	if e, refused := errors.AsType[modbus.Exception](err); refused {
		return modbus.AppendException(nil, pdu[0], e)
	}
	table := mapping.TableOf(r.Function())
	cells := func(s modbus.Span) (cell, int) {
		return cellAt(mapping.Address{Table: table, Index: uint16(s.Start)}, wide), cellAt(mapping.Address{Index: uint16(s.Count)}, wide).index
	}
	first, count := cells(r.Write)
	if r.Function() == modbus.MaskWriteRegister {
		m.write(first, modbus.ApplyMasks(m.cells[first], r.Data))
		count = 0
	}
	for i := range count {
		m.write(first.plus(i), uint16(modbus.Cell(r.Data, i, table.Bits())))
	}
	switch {
	case r.Read.Count > 0:
		data := m.read(cells(r.Read))
		return append([]byte{r.Function(), byte(len(data))}, data...)
	case r.Write.Count > 0:
		return r.Acknowledgement()
	}
	return modbus.AppendException(nil, r.Function(), modbus.IllegalFunction)
}

// write sets a cell, and that of any point whose writes go there.
func (m *modbusModule) write(c cell, content uint16) {
	m.cells[c] = content
	for i := range m.points {
		if p := &m.points[i]; p.WriteAt != nil {
			if first, count := cellsOf(p, *p.WriteAt); c.within(first, count) {
				at, _ := cellsOf(p, p.At)
				m.cells[at.plus(c.index-first.index)] = content
			}
		}
	}
}

func (m *modbusModule) read(first cell, count int) (data []byte) {
	for i := range m.points {
		p := &m.points[i]
		at, _ := cellsOf(p, p.At)
		for channel := range p.Channels {
			width := p.Type.Registers()
			if moves(p) && at.plus(channel*width).within(first.plus(1-width), count+width-1) {
				m.set(p, channel)
			}
		}
	}
	bits := first.table.Bits()
	if bits {
		data = make([]byte, modbus.PackedLen(count))
	}
	for i := range count {
		content, known := m.cells[first.plus(i)]
		if !known && !first.table.Writable() {
			content = uint16(max(0, 100*wave(first.index+i)))
			if !bits {
				content = uint16(1000 + 100*wave(first.index+i))
			}
		}
		if !bits {
			data = binary.BigEndian.AppendUint16(data, content)
		} else if content != 0 {
			modbus.SetBit(data, i)
		}
	}
	return data
}
