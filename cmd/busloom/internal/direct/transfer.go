package direct

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// exactBelow is the size up to which a float64 holds every whole number.
const exactBelow = 1 << 53

// start opens the port. It returns the targets' names, and each of their channels once.
func (m *Module) start(targets []string, log *slog.Logger) (g *gateway.Gateway, names []string, channels []mapping.Value, err error) {
	source, names := m.source(targets)
	checked, err := config.Parse(file, source)
	if err != nil {
		return nil, nil, nil, reword(err)
	}
	seen := map[string]bool{}
	for v := range checked.Map.Values() {
		if !seen[v.Source] {
			seen[v.Source], channels = true, append(channels, v)
		}
	}
	c, err := gateway.ParseConfig(file, source)
	if err == nil {
		g, err = gateway.Start(c, gateway.Options{Logger: log})
	}
	return g, names, channels, err
}

// Read adds a row to out for each channel of the targets, or of all points if there
// are none. It goes on past a point that the module refuses.
func (m *Module) Read(ctx context.Context, targets []string, log *slog.Logger, out *table.Table) error {
	if len(targets) == 0 {
		targets = []string{"*"}
	}
	g, _, channels, err := m.start(targets, log)
	if err != nil {
		return err
	}
	defer g.Close()
	var failures []error
	for _, v := range channels {
		values, err := g.Read(ctx, v.Source)
		if err != nil {
			if failures = append(failures, explain(err)); errors.Is(err, serialbus.ErrPortDown) || errors.Is(err, serialbus.ErrOffline) {
				break
			}
			continue
		}
		name, unit := strings.TrimPrefix(v.Source, device+"."), v.Measure
		if math.IsNaN(values[0]) {
			unit = "(a fault)"
		}
		if isRaw(name) {
			at, _ := mapping.ParseAddress(v.InDevice) // the map has spelt it
			out.Add(v.InDevice, at.Reference(), format(values[0], v.Type))
		} else {
			out.Add(name, v.InDevice, format(values[0], v.Type), unit)
		}
	}
	return errors.Join(failures...)
}

func isRaw(name string) bool {
	return slices.ContainsFunc([]string{"coil[", "discrete[", "input[", "holding["}, func(table string) bool { return strings.HasPrefix(name, table) })
}

// format shows no digit that the value does not have.
func format(value float64, t mapping.Type) string {
	if single := float64(float32(value)); t == mapping.Float32 && single == value && value != math.Trunc(value) {
		return strconv.FormatFloat(value, 'g', -1, 32)
	}
	return strconv.FormatFloat(value, 'g', 15, 64)
}

// Write writes a value, as the user typed it, to each channel of a target.
func (m *Module) Write(ctx context.Context, target string, texts []string, log *slog.Logger) error {
	if target == "*" {
		return errors.New("name the one point to write")
	}
	_, notAddress := mapping.ParseAddress(target)
	values := make([]float64, len(texts))
	for i, text := range texts {
		var err error
		if values[i], err = parse(strings.TrimSpace(text)); err != nil {
			return err
		}
		if notAddress == nil && values[i] != math.Trunc(values[i]) && m.Type != mapping.Float32 && m.Type != mapping.Float64 {
			return fmt.Errorf("%g is not a whole number; if the address holds a float, add --type float32", values[i])
		}
	}
	g, names, _, err := m.start([]string{target}, log)
	if err != nil {
		return err
	}
	defer g.Close()
	return explain(g.Write(ctx, names[0], values...))
}

func parse(text string) (float64, error) {
	if bit, ok := map[string]float64{"on": 1, "true": 1, "off": 0, "false": 0}[strings.ToLower(text)]; ok {
		return bit, nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if whole, ok := yamlfile.ParseInt(text); ok {
		value, err = float64(whole), nil
	}
	switch {
	case err != nil:
		return 0, fmt.Errorf("%q is not a number", text)
	case math.Abs(value) >= exactBelow && !strings.ContainsAny(text, ".eE"):
		return 0, fmt.Errorf("%s has more digits than --port keeps; write it through a running gateway", text)
	}
	return value, nil
}

// explain takes the config's name for the module out of an error, and adds the cure.
func explain(err error) error {
	if err == nil {
		return nil
	}
	text := strings.ReplaceAll(err.Error(), " "+device+".", " ")
	text = rawNames.ReplaceAllString(text, "$1.$2")
	if _, own := errors.AsType[serialbus.Exception](err); own {
		text += "; the device itself refused it, so compare the address and the value with its manual"
	} else if errors.Is(err, serialbus.ErrNoReply) {
		text += "; check --address, --baud, --format and --protocol, or find the device with busloom scan"
	}
	return errors.New(text)
}
