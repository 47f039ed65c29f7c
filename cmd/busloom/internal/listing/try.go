package listing

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/table"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// A Sample is a reply, and what is known of the module that sent it.
type Sample struct {
	Reply    []byte
	Address  string // empty for whichever the reply has
	Settings []profile.Setting
}

// Try prints what each point of a profile makes of a reply. It fails if none knows it.
func Try(w io.Writer, p *profile.Profile, s Sample) error {
	i := slices.IndexFunc(p.Protocols, func(p serialbus.Protocol) bool { return !p.Modbus() })
	if i < 0 {
		return fmt.Errorf("--try takes a text reply, and %s speaks only %s", p.Name, p.ProtocolList())
	}
	setup, err := p.Setup(p.Protocols[i], s.Settings)
	if err != nil {
		return err
	}
	best := attempt{score: -1}
	for _, reply := range s.endings(setup.Protocol) {
		for _, d := range s.devices(setup) {
			trials, err := d.Try(reply)
			if err != nil {
				return err
			}
			if a := newAttempt(d, reply, trials); a.score > best.score {
				best = a
			}
		}
	}

	assumed, points := table.New(), table.New("POINT", "RESULT")
	for _, setting := range setup.Settings {
		if !slices.ContainsFunc(s.Settings, func(given profile.Setting) bool { return strings.EqualFold(given.Option, setting.Option) }) {
			assumed.Add(fmt.Sprintf("Assumed: --option %s=%s", setting.Option, setting.Choice))
		}
	}
	if named, _ := profile.Addressing(setup.Points); named && s.Address == "" && best.known {
		assumed.Add("Assumed: --address " + best.address)
	}
	if len(best.reply) > len(s.Reply) {
		assumed.Add(fmt.Sprintf("Assumed: the reply ends with %q", best.reply[len(s.Reply):]))
	}
	for _, t := range best.trials {
		point := setup.Points[slices.IndexFunc(setup.Points, func(p profile.Point) bool { return p.Name == t.Point })]
		points.Add(t.Point, result(t, point.Channels))
	}
	if err = table.Print(w, assumed, points); err == nil && !best.known {
		err = errors.New("the reply fits no point")
	}
	return err
}

// endings lists the reply as it may have been on the wire: pasting loses a line's end.
func (s Sample) endings(protocol serialbus.Protocol) (replies [][]byte) {
	if protocol != serialbus.Text {
		return [][]byte{bytes.TrimRight(s.Reply, "\r\n")}
	}
	if bytes.HasSuffix(s.Reply, []byte("\r")) || bytes.HasSuffix(s.Reply, []byte("\n")) {
		return [][]byte{s.Reply}
	}
	for _, end := range []string{"", "\r", "\n", "\r\n"} {
		replies = append(replies, append(slices.Clip(s.Reply), end...))
	}
	return replies
}

// devices returns the module at its address, or at each that the reply may name.
func (s Sample) devices(setup profile.Setup) (devices []mapping.Device) {
	var points []mapping.Point
	for _, p := range setup.Points {
		points = append(points, p.Point)
	}
	add := func(address string) {
		number, _ := yamlfile.ParseInt(address)
		if !slices.ContainsFunc(devices, func(d mapping.Device) bool { return d.TextAddress == address }) {
			devices = append(devices, mapping.Device{Address: uint8(number), TextAddress: address, Points: points})
		}
	}
	add(cmp.Or(s.Address, "1"))
	named, hex := profile.Addressing(setup.Points)
	const longest, furthest = 6, 16
	for start := 0; named && s.Address == "" && start < min(len(s.Reply), furthest); start++ {
		for end := start + 1; end <= min(start+longest, len(s.Reply)); end++ {
			text := string(s.Reply[start:end])
			if number, err := strconv.ParseUint(text, 16, 8); hex && err == nil {
				add(strconv.Itoa(int(number)))
			} else if !hex && !strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' }) {
				add(text)
			}
		}
	}
	return devices
}

// An attempt is one reading of a sample.
type attempt struct {
	address string
	reply   []byte
	trials  []mapping.Trial
	known   bool // to some point
	score   int
}

func newAttempt(d mapping.Device, reply []byte, trials []mapping.Trial) attempt {
	a := attempt{address: d.TextAddress, reply: reply, trials: trials}
	var fitted int
	for _, t := range trials {
		if t.Misfit == "" {
			a.known, a.score = true, a.score+math.MaxInt16
		}
		// A longer address fits more of any reply, so it earns nothing.
		fitted = max(fitted, t.Fitted-len(d.TextAddress)+1)
	}
	if !a.known {
		a.score = fitted
	}
	return a
}

func result(t mapping.Trial, channels []mapping.Channel) string {
	switch {
	case t.Acknowledges:
		return "acknowledges a write"
	case t.Refuses:
		return "a refusal: exception 04"
	case t.Misfit != "":
		return t.Misfit
	}
	var values []string
	for i, value := range t.Values {
		text := strings.TrimSpace(strconv.FormatFloat(value, 'g', 12, 64) + " " + channels[t.Channel+i].Unit)
		if math.IsNaN(value) {
			text = "no reading (a fault)"
		}
		values = append(values, text)
	}
	return strings.Join(values, ", ")
}
