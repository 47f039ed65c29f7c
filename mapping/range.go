package mapping

import (
	"fmt"
	"strings"
)

// outOfRange is the ErrRange of a channel, with the values that it takes.
func (e *entry) outOfRange() error {
	p := e.rule.point
	c, scale := p.channel(int(e.channel))
	low, high := c.Min, c.Max
	switch {
	case e.rule.carriesBits():
		return fmt.Errorf("%s: %w, which is 0 or 1", e.source(), ErrRange)
	case len(p.Choices) > 0:
		return fmt.Errorf("%s: %w, which is one of %s", e.source(), ErrRange, strings.ReplaceAll(strings.Trim(fmt.Sprint(p.Choices), "[]"), " ", ", "))
	case c.ranged():
	case p.Type.float() || p.exponent != nil || p.text != nil:
		return fmt.Errorf("%s: %w", e.source(), ErrRange)
	default:
		low, high = p.limits()
		low, high = scale.apply(number{value: low}).value, scale.apply(number{value: high}).value
	}
	return fmt.Errorf("%s: %w, which is %s", e.source(), ErrRange, strings.TrimSpace(fmt.Sprintf("%.10g to %.10g %s", min(low, high), max(low, high), c.Unit)))
}
