package scan

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/table"
)

// Print lists the modules found.
func (r *Result) Print(w io.Writer) error {
	t := table.New("ADDRESS", "PROTOCOL", "CHECKSUM", "BAUD", "FORMAT", "MODEL", "PROFILE")
	for _, m := range r.Modules {
		checksum, fits := "-", "-"
		switch {
		case m.Checksum:
			checksum = "on"
		case !m.Protocol.Modbus():
			checksum = "off"
		}
		if m.Profile != nil {
			fits = m.Profile.Name
		}
		t.Add(strconv.Itoa(int(m.Address)), string(m.Protocol), checksum, strconv.Itoa(m.Line.Baud), string(m.Line.Format), cmp.Or(m.Model, "-"), fits)
	}
	return table.Print(w, t)
}

func (p Progress) String() string {
	const width = 20
	filled := int(p.Done * width)
	return fmt.Sprintf("[%s%s] %v left, %d found; %s", strings.Repeat("#", filled), strings.Repeat(".", width-filled),
		p.Left.Round(time.Second), p.Found, p.Trying)
}
