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

	// Packed bits may take several queries. Each is followed by the writes of its bits.
	var writes []Write
	for start, end := 0, 0; start < len(entries); start = end {
		fetch := read.fetchOf[start]
		for end < len(entries) && read.fetchOf[end] == fetch {
			end++
		}
		var planned []Write
		if fetch < 0 { // triggers, which read as 0
			planned, err = planMasked(entries[start:end], nil, masks)
		} else {
			planned, err = planMaskedAfter(read.Fetches[fetch].Need, entries[start:end], masks)
		}
		if err != nil {
			return nil, err
		}
		writes = append(writes, planned...)
	}
	return writes, nil
}

// planMaskedAfter plans the masking of entries that q reads. Which requests that
// takes depends on the bits that change, not on their values.
func planMaskedAfter(q Query, entries []entry, masks []byte) ([]Write, error) {
	var blanks []change
	for i := range entries {
		blanks = append(blanks, entries[i].blank())
	}
	outline, err := planChanges(blanks)
	if err != nil {
		return nil, err
	}
	return readFirst(q, outline, func(before *Reply) ([]Write, error) {
		return planMasked(entries, &Fetch{Reply: before}, masks)
	}), nil
}

// planMasked plans the masking of entries whose values are in f.
func planMasked(entries []entry, f *Fetch, masks []byte) ([]Write, error) {
	var word uint64
	for i := range entries {
		value, ok := entries[i].reading(f)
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
