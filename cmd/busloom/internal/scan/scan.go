// Package scan searches a line for modules, with harmless reads only.
package scan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

// DefaultTimeout is ample for most modules, and keeps a scan short.
const DefaultTimeout = 150 * time.Millisecond

// A Plan says where to search.
type Plan struct {
	Lines     []serialbus.Config // one port, at each baud rate and format to try
	Protocols []serialbus.Protocol
	Addresses []uint8
	Timeout   time.Duration
	Options   serialbus.Options
	// Progress, if set, is called before each probe.
	Progress func(Progress)
}

// Progress says how far a scan has come.
type Progress struct {
	Trying string
	Done   float64 // from 0 to 1
	Left   time.Duration
	Found  int
}

// A Module is something that has answered.
type Module struct {
	serialbus.Device
	Line     serialbus.Config
	Model    string           // what it calls itself
	Profile  *profile.Profile // nil if none is known to fit
	Settings []profile.Setting

	Readable []mapping.Address // without a profile: Modbus addresses that it answers for
	Fields   int               // without a profile: decimal fields in its answer to #AA
	Flags    bool              // it answers $AA2
}

// A Result is what a scan has found.
type Result struct {
	Modules []Module
	Hints   []string // what bytes that were no answer suggest
	Echo    bool
}

// A probe is one question to one address.
type probe struct {
	line    serialbus.Config
	device  serialbus.Device
	request []byte
}

// probes lists the questions. #AA comes last and goes only to addresses that
// have not answered $AAM, since with a checksum behind it an output module could
// take it for data.
func (p *Plan) probes() (all []probe) {
	for _, line := range p.Lines {
		pass := func(protocol serialbus.Protocol, checksum bool, request func(address uint8) []byte) {
			for _, a := range p.Addresses {
				d := serialbus.Device{Protocol: protocol, Address: a, Checksum: checksum, Timeout: p.Timeout}
				all = append(all, probe{line, d, request(a)})
			}
		}
		for _, protocol := range p.Protocols {
			if protocol == serialbus.RTU && (line.Networked() || line.Format[0] != '7') || protocol == serialbus.ASCII && !line.Networked() {
				// Some modules ignore a function that they lack, instead of refusing it.
				for _, function := range []byte{modbus.ReadHoldingRegisters, modbus.ReadInputRegisters} {
					pass(protocol, false, func(uint8) []byte { return modbus.NewRequest(function, 0, 1) })
				}
			}
		}
		text := slices.IndexFunc(p.Protocols, func(p serialbus.Protocol) bool { return !p.Modbus() })
		if text < 0 || line.Networked() {
			continue
		}
		for _, command := range []string{askName, askReadings} {
			for _, checksum := range []bool{false, true} {
				pass(p.Protocols[text], checksum, func(a uint8) []byte { return fmt.Appendf(nil, command, a) })
			}
		}
	}
	return all
}

// cost is how long the probe takes if nobody answers.
func (p *probe) cost() time.Duration {
	return p.line.TransactionTime(p.device, len(p.request), 0) + p.device.Timeout
}

type scanner struct {
	line     *serialbus.Line
	profiles []*profile.Profile
	result   Result
}

// Run searches until it is done, the port fails or ctx is done. It always
// returns what it has found by then.
func Run(ctx context.Context, plan Plan) (Result, error) {
	s := &scanner{profiles: profile.All()}
	var heard Result // written by the line's goroutine
	plan.Options.Trace = heard.note
	s.line = serialbus.Open(plan.Lines[0], plan.Options)
	err := s.search(ctx, &plan)
	s.line.Close()
	slices.SortStableFunc(s.result.Modules, func(a, b Module) int { return cmp.Compare(a.Address, b.Address) })
	s.result.Hints, s.result.Echo = heard.Hints, heard.Echo
	return s.result, err
}

func (s *scanner) search(ctx context.Context, plan *Plan) error {
	probes := plan.probes()
	var total, done time.Duration
	for _, p := range probes {
		total += p.cost()
	}
	for _, p := range probes {
		if plan.Progress != nil {
			trying := fmt.Sprintf("%d %s, %s", p.line.Baud, p.line.Format, p.device)
			plan.Progress(Progress{trying, float64(done) / float64(total), total - done, len(s.result.Modules)})
		}
		done += p.cost()
		if slices.ContainsFunc(s.result.Modules, func(m Module) bool { return m.Place() == p.device.Place() }) {
			continue
		}
		s.line.Reconfigure(p.line)
		reply, err := s.ask(ctx, p.device, p.request)
		switch {
		case errors.Is(err, serialbus.ErrNoReply):
			continue
		case errors.Is(err, serialbus.ErrPortDown), errors.Is(err, context.Canceled):
			return err
		}
		// A module that has been found is identified even after Ctrl-C.
		m := Module{Device: p.device, Line: p.line}
		if m.Protocol.Modbus() {
			s.identifyModbus(context.WithoutCancel(ctx), &m)
		} else {
			s.identifyText(context.WithoutCancel(ctx), &m, p.request, reply)
		}
		s.result.Modules = append(s.result.Modules, m)
	}
	return nil
}

func (s *scanner) ask(ctx context.Context, d serialbus.Device, request []byte) ([]byte, error) {
	// Answers to $ commands name their sender, and those to # do not.
	prefix := fmt.Sprintf("!%02X", d.Address)
	if request[0] == '#' {
		prefix = ">"
	}
	accept := func(reply []byte) bool {
		return len(reply) > len(prefix) && strings.EqualFold(string(reply[:len(prefix)]), prefix)
	}
	reply, err := s.line.Do(ctx, serialbus.Request{Device: d, Data: request, Accept: accept, Search: true, Repeatable: true})
	if err == nil && !d.Protocol.Modbus() {
		reply = reply[len(prefix):]
	}
	return reply, err
}

// note keeps what a frame suggests beyond plain silence.
func (r *Result) note(f serialbus.Frame) {
	hint := ""
	switch {
	case f.Kind == serialbus.Echo:
		r.Echo = true
	case f.Kind == serialbus.Corrupt && f.Device.Protocol.Modbus():
		hint = fmt.Sprintf("%s: %s", f.Device, cmp.Or(f.Hint, "a reply failed its checksum; two devices may share the address"))
	case f.Kind == serialbus.Foreign, f.Kind == serialbus.Late:
		hint = "a frame came that was not the awaited answer; a device may be slow, so try --timeout 1s"
	case f.Kind == serialbus.Noise && len(f.Bytes) > 2:
		hint = "bytes came that were no answer; a device may use another baud rate or format, need a longer --timeout, or send unasked, which busloom send --listen 3s shows"
	}
	if hint != "" && !slices.Contains(r.Hints, hint) {
		r.Hints = append(r.Hints, hint)
	}
}
