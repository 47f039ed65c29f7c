package web

import (
	"bufio"
	"encoding/json"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/status"
)

// The values are written as they are found. A large map would take many times its own
// memory if they were gathered first, as the Prometheus library does.

// writeValues writes a JSON object that has each point under its name.
func writeValues(w io.Writer, points iter.Seq[status.Point]) error {
	out, separator := bufio.NewWriter(w), ""
	_ = out.WriteByte('{') // a bufio.Writer remembers its error
	for p := range points {
		entry, err := json.Marshal(map[string]status.Point{p.Device + "." + p.Point: p})
		if err != nil {
			return err
		}
		_, _ = out.WriteString(separator)
		if _, err := out.Write(entry[1 : len(entry)-1]); err != nil {
			return err
		}
		separator = ","
	}
	_, _ = out.WriteString("}\n")
	return out.Flush()
}

var labelEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func label(text string) string { return labelEscapes.Replace(strings.ToValidUTF8(text, "\uFFFD")) }

// writeValueMetric writes busloom_value in Prometheus's text format.
func writeValueMetric(w io.Writer, points iter.Seq[status.Point]) error {
	out := bufio.NewWriter(w)
	line := []byte("# HELP busloom_value A mapped value as last read, in its engineering unit.\n# TYPE busloom_value gauge\n")
	for p := range points {
		names := `",device="` + label(p.Device) + `",point="` + label(p.Point) + `",unit="`
		for i, value := range p.Values {
			if p.Offline || !p.Known[i] {
				continue
			}
			line = strconv.AppendInt(append(line, `busloom_value{channel="`...), int64(p.Channels[i]), 10)
			line = append(append(append(line, names...), label(p.Units[i])...), `"} `...)
			if _, err := out.Write(append(status.AppendNumber(line, value), '\n')); err != nil {
				return err
			}
			line = line[:0]
		}
	}
	return out.Flush()
}
