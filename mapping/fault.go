package mapping

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// compileMarkers lists the fault markers of each channel as numbers. A text
// module's are found as its reply is parsed, which cannot see inside a mask.
func (p *point) compileMarkers() {
	for i := range p.Channels {
		markers := faultsOf(i, p.Faults, p.ChannelFaults)
		if p.Text != nil && p.Mask != 0 {
			markers = slices.Concat(markers, hexNumbers(faultsOf(i, p.Text.Faults, p.Text.ChannelFaults)))
		}
		p.markers = append(p.markers, markers)
	}
}

func faultsOf[T any](channel int, shared []T, byChannel [][]T) []T {
	if channel < len(byChannel) {
		return byChannel[channel]
	}
	return shared
}

func hexNumbers(fields []string) (numbers []uint64) {
	for _, field := range fields {
		if n, err := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(field), "0x"), 16, 64); err == nil {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// isMarker reports whether a number means "no reading" on a channel.
func (p *point) isMarker(channel int, n uint64) bool {
	return p.origin == declared && slices.Contains(p.markers[channel], n)
}

// faulty reports whether a device's word is a marker, or holds one under the mask.
// A mask of one bit has no value to spare, so its markers are whole words.
func (p *point) faulty(channel int, word uint64) bool {
	mask, shift := p.field()
	return p.isMarker(channel, word) ||
		bits.OnesCount64(p.Mask) > 1 && (p.isMarker(channel, word&mask>>shift) || p.isMarker(channel, p.unmask(word)))
}
