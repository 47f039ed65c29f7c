package plant

import (
	"fmt"
	"log/slog"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/logs"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
)

func (p *layout) logsWrites() bool { return p.Server.LogWrites || p.options.LogWrites }

// describeWrite says what the call's request writes, and where.
func (c *call) describeWrite(to destination) (target, value string) {
	target, value = fmt.Sprintf("function %d", c.Function()), fmt.Sprintf("% X", c.PDU[1:])
	if c.Write.Count > 0 {
		target = c.at(c.Write).String()
		if c.Function() == modbus.MaskWriteRegister {
			value = fmt.Sprintf("AND %X OR %X", c.Data[:2], c.Data[2:])
		} else {
			value = c.writtenValues(to)
		}
	}
	switch to {
	case oneDevice:
		target += " of " + c.forward[c.unit].config.Name
	case everyDevice:
		target += " by broadcast"
	default:
		if v, ok := c.Map.Lookup(c.unit, c.at(c.Write)); ok {
			target += " (" + v.Source + ")"
		}
	}
	return target, value
}

// logWrite records who wrote what, and what came of it. More says more of the client.
func logWrite(log *slog.Logger, client, target, value, outcome string, more ...any) {
	logs.Always(log, "write", slices.Concat([]any{"client", client}, more, []any{"target", target, "value", value, "outcome", outcome})...)
}

// outcome says what came of the caller's write.
func (c *caller) outcome(err error) string {
	switch {
	case err == nil && c.skipped:
		return "done; what was unchanged was not sent"
	case err == nil:
		return "done"
	}
	outcome := exceptionFor(err).Error()
	if outcome != err.Error() {
		outcome += ": " + err.Error()
	}
	return outcome
}

func spell(values []float64) string { return strings.Trim(fmt.Sprint(values), "[]") }

// writtenValues lists the values of a write: in the map's types where it has
// them whole, and else as bits or registers.
func (c *call) writtenValues(to destination) string {
	var values []string
	for i := 0; i < c.Write.Count; {
		at := c.at(modbus.Span{Start: c.Write.Start + i})
		v, ok := c.Map.Lookup(c.unit, at)
		if width := v.Type.Registers(); ok && to == theMap && v.Type != mapping.Bit && v.At == at && i+width <= c.Write.Count {
			values, i = append(values, v.Format(c.Data[2*i:])), i+width
		} else {
			values, i = append(values, strconv.Itoa(modbus.Cell(c.Data, i, at.Table.Bits()))), i+1
		}
	}
	return strings.Join(values, " ")
}
