package plant

import (
	"context"
	"fmt"
	"time"

	"github.com/busloom/busloom/gateway/internal/service"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// program is the client whose requests are calls in Go.
const program = "this program"

// namedCall returns the call of a program that asks for a point by its name.
func (p *Plant) namedCall(ctx context.Context, name string) (*call, mapping.Selection, error) {
	c := &call{layout: p.layout.Load(), mayWait: true}
	now := time.Now()
	c.caller = caller{
		presence: service.NewPresence(ctx, ctx), turn: service.Turn{Host: program}, client: program, mayWrite: !c.Server.ReadOnly,
		arrived: now, deadline: now.Add(c.Server.RequestTimeout),
	}
	if err := ctx.Err(); err != nil {
		return nil, mapping.Selection{}, err
	}
	if known, ok := c.selections.Load(name); ok {
		return c, known.(mapping.Selection), nil
	}
	selection, err := c.Map.Select(name)
	if err == nil {
		c.selections.Store(name, selection)
	}
	return c, selection, err
}

// Read returns a point's or a channel's engineering values.
func (p *Plant) Read(ctx context.Context, name string) ([]float64, error) {
	c, selection, err := p.namedCall(ctx, name)
	if err != nil {
		return nil, err
	}
	selection.PlanRead(&c.plan)
	_ = c.fill() // fails only if it may not wait
	values, err := c.plan.Numbers()
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	return values, nil
}

// Write writes engineering values to a point or a channel.
func (p *Plant) Write(ctx context.Context, name string, values []float64) error {
	c, selection, err := p.namedCall(ctx, name)
	if err != nil {
		return err
	}
	c.priority = serialbus.Write
	err = c.carryOut(selection.PlanWrite(values))
	if c.logsWrites() {
		logWrite(c.options.WriteLog, program, name, spell(values), c.outcome(err))
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return nil
}
