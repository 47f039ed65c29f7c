package mapping

import (
	"encoding/binary"
	"fmt"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// PlanMaskWrite is [Map.PlanWrite] for function 22, with the AND and the OR mask
// as in its request. They apply to the register as the client sees it, read from
// the device by way of Write.Before. If the client would be served a substitute,
// [Write.Request] fails with [ErrState].
//
// Packed bits may take several queries. The plan then starts with a Write for each
// that only reads: its Request returns nil, and nothing is to be sent.
func (m *Map) PlanMaskWrite(unit uint8, at Address, masks []byte) ([]Write, error) {
	entries, err := m.writable(unit, at, 1)
	if err != nil {
		return nil, err
	}
	// Setting a bit above the last packed one is out of range whatever is read.
	if last := &entries[len(entries)-1]; last.rule.Type == Bits && last.written(last.masked(0, masks), 0).value > 1 {
		return nil, fmt.Errorf("%s: %w", last.source(), ErrRange)
	}
	var read Read
	if err := m.PlanRead(&read, unit, at, 1); err != nil {
		return nil, err
	}
	if len(read.Fetches) == 0 { // triggers, which read as 0
		return planMasked(&read, masks)
	}

	// Which requests it takes depends on the bits that change, not on their values.
	var blanks []change
	for i := range entries {
		blanks = append(blanks, entries[i].blank())
	}
	outline, err := planChanges(blanks)
	if err != nil {
		return nil, err
	}
	if len(read.Fetches) == 1 {
		return readFirst(read.Fetches[0].Need, outline, func(before *Reply) ([]Write, error) {
			read.Fetches[0].Reply = before
			return planMasked(&read, masks)
		}), nil
	}
	var reads []Write
	for i := range read.Fetches {
		f := &read.Fetches[i]
		reads = append(reads, Write{Device: f.Device, Before: f.Need, build: func(before *Reply) ([]byte, error) {
			f.Reply = before
			return nil, nil
		}})
	}
	return append(reads, readFirst(outline[0].Before, outline, func(*Reply) ([]Write, error) { return planMasked(&read, masks) })...), nil
}

// planMasked plans the masking of a register whose read is filled in.
func planMasked(read *Read, masks []byte) ([]Write, error) {
	entries := read.entries
	var word uint64
	for i := range entries {
		value, ok := entries[i].reading(read.fetch(i))
		if !ok {
			return nil, fmt.Errorf("%s: %w", entries[i].source(), ErrState)
		}
		word |= value
	}
	return planEntries(entries, entries[0].masked(word, masks))
}

// masked returns the data of the entry's register, which held word, after masks.
func (e *entry) masked(word uint64, masks []byte) []byte {
	var register [2]byte
	e.rule.Order.store(register[:], word)
	return binary.BigEndian.AppendUint16(nil, modbus.ApplyMasks(binary.BigEndian.Uint16(register[:]), masks))
}
