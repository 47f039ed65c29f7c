package mapping

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/wire/modbus"
)

const (
	// noExponent is how SunSpec marks a scale factor that the device lacks.
	noExponent = 0x8000
	// maxExponent is what a float32 reaches. Beyond it the register holds something else.
	maxExponent = 38
)

// ValidateAmong checks the point, and what it says of the other points of its device.
func (p *Point) ValidateAmong(points []Point) error {
	compiled, err := compilePoint(*p)
	if err != nil {
		return err
	}
	return compiled.findExponent(points)
}

func (p *point) findExponent(points []Point) error {
	if p.Exponent == "" || p.Unavailable != "" {
		return nil
	}
	i := slices.IndexFunc(points, func(other Point) bool { return strings.EqualFold(other.Name, p.Exponent) && other.Unavailable == "" })
	if i < 0 {
		return fmt.Errorf("exponent names %q, and there is no such point; declare the register that has the exponent as a point of type int16", p.Exponent)
	}
	e, err := compilePoint(points[i])
	switch {
	case err != nil:
		return fmt.Errorf("its exponent %s is not a valid point", p.Exponent)
	case p.isBit():
		return errors.New("a bit has no exponent; remove it")
	case e.Text != nil || e.Type.float() || e.isBit() || e.scaled():
		return fmt.Errorf("its exponent %s must be a whole number without a scale or an exponent of its own, such as an int16", e.Name)
	case len(e.Channels) != 1 && len(e.Channels) != len(p.Channels):
		return fmt.Errorf("its exponent %s has %d channels; give it one, or one for each channel", e.Name, len(e.Channels))
	case e.At.Table != p.At.Table || e.wide() != p.wide():
		return fmt.Errorf("its exponent %s must come in the same reply; give both the same table and register_bytes", e.Name)
	}
	p.exponent = e
	return nil
}

// needs returns the query for all that makes up a channel of a Modbus device.
func (p *point) needs(channel int) Query {
	q := p.query(p.span(channel))
	if e := p.exponent; e != nil {
		q = q.join(e.query(e.span(channel % len(e.Channels))))
	}
	return q
}

func (p *point) query(span modbus.Span) Query {
	return Query{table: p.At.Table, span: span, wide: p.wide()}
}

// power returns what a channel's exponent in reply does to its device value, and
// false if the exponent is a fault.
func (p *point) power(channel int, reply *Reply) (l linear, ok bool) {
	e := p.exponent
	if e == nil {
		return identity, true
	}
	channel %= len(e.Channels)
	word := e.Order.load(reply.registers(e.span(channel)))
	switch n := e.decode(word).value; {
	case word == noExponent || e.faulty(channel, word) || !(math.Abs(n) <= maxExponent):
		return identity, false
	case n < 0:
		return linear{1, math.Pow10(int(-n)), 0}, true
	default:
		return linear{math.Pow10(int(n)), 1, 0}, true
	}
}

// withExponent completes a change whose device value depends on the exponent in reply.
func (c change) withExponent(reply *Reply) (change, error) {
	power, ok := c.rule.point.power(int(c.channel), reply)
	if !ok {
		return c, fmt.Errorf("%s: %w", c.source(), ErrState)
	}
	if !c.set(power.undo(number{value: c.decimal})) {
		return c, fmt.Errorf("%s: %w", c.source(), ErrRange)
	}
	return c, nil
}
