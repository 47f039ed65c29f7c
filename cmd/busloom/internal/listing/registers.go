// Package listing prints a config's register map, and describes profiles.
package listing

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/status"
	"github.com/busloom/busloom/internal/table"
)

// Table prints the map, the pass-through units and the lines' load for a person.
func Table(w io.Writer, c *config.Config) error {
	registers := table.New("UNIT ID", "AT", "REFERENCE", "TYPE", "UNIT", "ACCESS", "SOURCE", "IN DEVICE", "DOC")
	for v := range c.Map.Values() {
		t := status.TagOf(v)
		if v.Type.Registers() > 1 || t.Order != "" && t.Order != "ABCD" {
			t.Type += " " + t.Order
		}
		registers.Add(strconv.Itoa(int(t.UnitID)), t.Place(), t.Reference, t.Type, t.ScaledUnit(), t.Access, t.Source, t.InDevice, strings.Join(strings.Fields(t.Doc), " "))
	}

	forwarded := table.New("UNIT ID", "PASSED THROUGH TO")
	for unit := 0; unit < len(c.Forward); unit++ {
		switch d, first := c.Forward[unit], unit; {
		case d == nil:
		case d.Declared:
			forwarded.Add(strconv.Itoa(unit), fmt.Sprintf("%s on %s", d.Device, d.Bus.Line.Name))
		default:
			for unit < 255 && c.Forward[unit+1] != nil && c.Forward[unit+1].Bus == d.Bus && !c.Forward[unit+1].Declared {
				unit++
			}
			units := strings.TrimSuffix(fmt.Sprintf("%d-%d", first, unit), fmt.Sprintf("-%d", first))
			forwarded.Add(units, fmt.Sprintf("the same %s address on %s", d.Protocol, d.Bus.Line.Name))
		}
	}

	lines := table.New("BUS", "PORT", "LOAD FROM POLLS")
	for _, b := range c.Buses {
		lines.Add(b.Line.Name, b.Line.Port, fmt.Sprintf("%.0f%%", 100*b.Load))
	}
	return table.Print(w, registers, forwarded, plannedRequests(c), lines)
}

// CSV prints the map for an HMI's import or a spreadsheet.
func CSV(w io.Writer, c *config.Config) error { return status.WriteCSV(w, c.Map) }

// JSON prints the same as Table, and the warnings, for a program.
func JSON(w io.Writer, c *config.Config) error {
	type register struct {
		At string `json:"at"`
		status.Tag
	}
	type forward struct {
		UnitID  int    `json:"unit_id"`
		Bus     string `json:"bus"`
		Address uint8  `json:"address"`
	}
	type bus struct {
		Name string  `json:"name"`
		Port string  `json:"port"`
		Load float64 `json:"load"`
	}
	out := struct {
		Map         []register `json:"map"`
		PassThrough []forward  `json:"passthrough"`
		Buses       []bus      `json:"buses"`
		Warnings    []string   `json:"warnings"`
	}{[]register{}, []forward{}, []bus{}, append([]string{}, c.Warnings...)}

	for v := range c.Map.Values() {
		out.Map = append(out.Map, register{v.At.String(), status.TagOf(v)})
	}
	for unit, d := range c.Forward {
		if d != nil {
			out.PassThrough = append(out.PassThrough, forward{unit, d.Bus.Line.Name, d.Address})
		}
	}
	for _, b := range c.Buses {
		out.Buses = append(out.Buses, bus{b.Line.Name, b.Line.Port, b.Load})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}
