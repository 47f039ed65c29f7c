package status

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/busloom/busloom/mapping"
)

// TagOf describes a value of the map.
func TagOf(v mapping.Value) Tag {
	t := Tag{
		UnitID: v.Unit, Table: v.At.Table.String(), Address: v.At.Index, Reference: v.At.Reference(),
		Type: string(v.Type), Order: string(v.Order), Scale: v.Scale, Offset: v.Offset,
		Unit: v.Measure, Access: "read", Source: v.Source, InDevice: v.InDevice, Doc: v.Doc,
	}
	if v.Type == mapping.Bit {
		t.Order = ""
	}
	if v.Writable {
		t.Access = "read/write"
	}
	if v.Bit != nil {
		t.Source += " bit " + strconv.Itoa(*v.Bit)
	}
	if v.Invert {
		t.Source += " inverted"
	}
	return t
}

// Place is the wire address with its table, as in holding.0.
func (t *Tag) Place() string { return t.Table + "." + strconv.Itoa(int(t.Address)) }

// ScaledUnit is the unit of the client's number, as in "°C ×10".
func (t *Tag) ScaledUnit() string {
	unit := t.Unit
	if t.Scale != 1 {
		unit += " ×" + strconv.FormatFloat(t.Scale, 'g', -1, 64)
	}
	if t.Offset != 0 {
		unit += fmt.Sprintf(" %+g", t.Offset)
	}
	return strings.TrimSpace(unit)
}
