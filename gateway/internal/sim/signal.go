package sim

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"time"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/mapping"
)

// moves reports whether a point is a measurement, whose value changes by itself.
func moves(p *profile.Point) bool { return !p.Writable() && p.Example == nil }

// wave swings between -1 and 1, at another pace for each channel.
func wave(channel int) float64 {
	period := float64(20_000 + 3_000*(channel%8))
	return math.Sin(2 * math.Pi * math.Mod(float64(time.Now().UnixMilli()), period) / period)
}

// deviceValue returns a channel's present reading if it moves, and else the
// value that it starts with, both as the device counts.
func deviceValue(p *profile.Point, channel int) float64 {
	c := p.Channels[channel]
	scale := cmp.Or(c.Scale, 1)
	ranged := c.Min != c.Max
	var value float64
	switch spread := float64(channel % 8); {
	case p.Example != nil:
		value = *p.Example
	case len(p.Choices) > 0:
		value = p.Choices[0]
	case !moves(p):
		value = min(max(0, c.Min), c.Max)
	case p.Type == mapping.Bit || p.Mask != 0 || p.Codes != nil:
		return math.Round(0.5 + wave(channel)/2)
	case c.Unit == "°C" && (!ranged || c.Min <= 15 && c.Max >= 40):
		value = 21 + 2*spread + 3*wave(channel)
	case ranged:
		value = c.Min + (c.Max-c.Min)*(0.6+0.02*spread+0.1*wave(channel))
	default:
		return 5 + spread/2 + 1.4*wave(channel)
	}
	return (value - c.Offset) / scale
}

// deviceWord returns the bits that hold a device value, in their place in the word.
func deviceWord(p *profile.Point, value float64) (word uint64) {
	data, _ := p.Type.Encode(strconv.FormatFloat(value, 'g', -1, 64), mapping.ABCD) // 0 if it does not fit
	for _, b := range data {
		word = word<<8 | uint64(b)
	}
	if p.Codes != nil {
		word = p.Codes[int(min(max(value, 0), 1))]
	}
	if p.Mask != 0 {
		word = word << bits.TrailingZeros64(p.Mask) & p.Mask
	}
	return word
}
