package released

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/mapping"
)

func TestStoredConfigsMeanTheSame(t *testing.T) {
	t.Parallel()
	for _, file := range append(glob(t, release+"examples/*.yaml"), everyKey) {
		t.Run(stem(file), func(t *testing.T) {
			t.Parallel()
			meaning(t, file).keep(t, "config-"+stem(file))
		})
	}
}

// A user may name a built-in profile, or may have saved a copy of it.
func TestProfilesMeanTheSame(t *testing.T) {
	t.Parallel()
	for _, profile := range glob(t, release+"built-in/*.yaml") {
		name := stem(profile)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			survey := release + "surveys/" + name + ".yaml"
			if *record {
				must(t, os.WriteFile(survey, []byte(surveyOf(t, profile)), 0o644))
			}
			t.Run("built in", func(t *testing.T) { meaning(t, survey).keep(t, "profile-"+name) })
			t.Run("copy", func(t *testing.T) {
				dir := t.TempDir()
				config := filepath.Join(dir, "plant.yaml")
				must(t, os.WriteFile(filepath.Join(dir, name+".yaml"), []byte(read(t, profile)), 0o600))
				must(t, os.WriteFile(config, []byte(strings.ReplaceAll(read(t, survey), "profile: "+name, "profile: ./"+name+".yaml")), 0o600))
				meaning(t, config).keep(t, "profile-"+name)
			})
		})
	}
}

func glob(t *testing.T, pattern string) []string {
	files, err := filepath.Glob(pattern)
	if len(files) == 0 {
		t.Fatalf("no file is %s (%v); run record.sh", pattern, err)
	}
	return files
}

func stem(file string) string { return strings.TrimSuffix(filepath.Base(file), ".yaml") }

// meaning returns a config's register list, and what reading and writing each
// part of it puts on the wire and gives to the client.
func meaning(t *testing.T, file string) facts {
	var list struct {
		Map         []register
		Buses       []struct{ Name, Port string }
		PassThrough []struct {
			UnitID  byte `json:"unit_id"`
			Bus     string
			Address int
		}
	}
	must(t, json.Unmarshal([]byte(busloom(t, "check", "-c", file, "--format", "json")), &list))
	p, blocks := startPlant(t, file, read(t, file)), blocksOf(list.Map)
	f := facts{"size": fmt.Sprintf("%d values, %d buses, %d units passed through", len(list.Map), len(list.Buses), len(list.PassThrough))}
	try := func(request []byte) string {
		reply, frames := p.ask(request)
		return fmt.Sprintf("[%s] %X", strings.Join(frames, ", "), reply)
	}

	for _, b := range list.Buses {
		f["bus "+b.Name] = b.Port
	}
	for _, u := range list.PassThrough {
		f[fmt.Sprint("unit ", u.UnitID)] = fmt.Sprint(u.Bus, " address ", u.Address, " ", try(append([]byte{u.UnitID}, testbed.Bytes("03 0005 0002")...)))
	}
	for _, b := range blocks {
		f[b.name()] = b.describe()
		if b[0].Access != "read" {
			for what, request := range b.writes() {
				f[b.name()+" write "+what] = try(request)
			}
		}
	}
	for round := range rounds {
		p.setRound(round)
		for _, b := range blocks {
			subject := fmt.Sprint(b.name(), " read ", round+1)
			switch b.point() {
			case "age": // it is the clock's
			case "online", "errors": // how a device is checked on is the gateway's to improve
				reply, _ := p.ask(b.read())
				f[subject] = fmt.Sprintf("%X", reply)
			default:
				f[subject] = try(b.read())
			}
		}
	}
	return f
}

// A register is a row of the register list.
type register struct {
	form
	At, Reference, Source string
	Address               int
}

type form struct {
	UnitID              byte `json:"unit_id"`
	Table, Unit, Access string
	Type                mapping.Type
	Order               mapping.Order
	Scale, Offset       float64
}

// A block is neighbours in the register list that are channels of one point.
type block []register

var pointOfSource = regexp.MustCompile(`^[^.]*\.([^. ]*)`)

func blocksOf(registers []register) (blocks []block) {
	for _, r := range registers {
		if n := len(blocks) - 1; n >= 0 {
			if b := blocks[n]; r.form == b[0].form && r.Address == b[0].Address+b.size() &&
				pointOfSource.FindString(r.Source) == pointOfSource.FindString(b[0].Source) {
				blocks[n] = append(b, r)
				continue
			}
		}
		blocks = append(blocks, block{r})
	}
	return blocks
}

func (b block) point() string { return pointOfSource.FindStringSubmatch(b[0].Source)[1] }
func (b block) name() string  { return fmt.Sprintf("%s at %d:%s", b[0].Source, b[0].UnitID, b[0].At) }
func (b block) bits() bool    { return b[0].Table == "coil" || b[0].Table == "discrete" }

// size is the number of addresses.
func (b block) size() int {
	if b.bits() {
		return len(b)
	}
	return len(b) * b[0].Type.Registers()
}

func (b block) describe() string {
	r, last := b[0], b[len(b)-1]
	return fmt.Sprintf("%d %s %s %q ×%g%+g %s, %s to %s (%s)", len(b), r.Type, r.Order, r.Unit, r.Scale, r.Offset, r.Access, r.Reference, last.Reference, last.Source)
}

func (b block) request(function byte, start, count int, data ...byte) []byte {
	request := []byte{b[0].UnitID, function, byte(start >> 8), byte(start), byte(count >> 8), byte(count)}
	if data != nil {
		request = append(append(request, byte(len(data))), data...)
	}
	return request
}

func (b block) read() []byte {
	function := map[string]byte{"coil": 1, "discrete": 2, "holding": 3, "input": 4}[b[0].Table]
	return b.request(function, b[0].Address, b.size())
}

// writes returns requests for the last value and for all, within and beyond the usual ranges.
func (b block) writes() map[string][]byte {
	first, last := b[0], b[len(b)-1]
	if b.bits() {
		return map[string][]byte{
			"last on":  b.request(5, last.Address, 0xFF00),
			"last off": b.request(5, last.Address, 0),
			"all":      b.request(15, first.Address, len(b), bytes.Repeat([]byte{0x65}, (len(b)+7)/8)...),
		}
	}
	requests := map[string][]byte{}
	for _, value := range []string{"-5", "0", "1", "7.5", "20", "96", "5000"} {
		data, err := first.Type.Encode(value, first.Order)
		if err != nil { // the type has no such value
			continue
		}
		requests["last "+value] = b.request(16, last.Address, len(data)/2, data...)
		if len(b) > 1 && (value == "1" || value == "7.5") {
			requests["all "+value] = b.request(16, first.Address, b.size(), bytes.Repeat(data, len(b))...)
		}
	}
	return requests
}
