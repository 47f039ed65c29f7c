package released

import (
	"cmp"
	"io"
	"net"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/serialbus"
)

// A plant is a gateway with one client, and with modules whose replies are fixed.
type plant struct {
	*gateway.Gateway
	t      *testing.T
	client net.Conn

	mu    sync.Mutex
	round int      // which of the fixed replies the modules give
	heard []string // since the last request of the client
}

func startPlant(t *testing.T, file, source string) *plant {
	config, err := gateway.ParseConfig(file, onDemand(t, source))
	must(t, err)
	p, modules := &plant{t: t}, textModules(t, source)
	p.Gateway, err = gateway.Start(config, gateway.Options{OpenPort: func(c serialbus.Config) (serialbus.Port, error) {
		return &port{plant: p, echo: c.Echo, modules: modules[c.Name]}, nil
	}})
	must(t, err)
	t.Cleanup(p.Close)
	p.client, err = new(net.Dialer).DialContext(t.Context(), "tcp", p.Addrs()[0].String())
	must(t, err)
	t.Cleanup(func() { _ = p.client.Close() })
	return p
}

// onDemand takes the clock out of a config: each request of a client goes to the
// line, and nothing else does. It also makes the gateway listen on free ports.
func onDemand(t *testing.T, source string) []byte {
	var document yaml.Node
	must(t, yaml.Unmarshal([]byte(source), &document))
	root := document.Content[0]
	child(child(root, "server"), "listen").SetString("127.0.0.1:0")
	child(child(root, "server"), "request_timeout").SetString("1m")
	child(child(root, "http"), "listen").SetString("127.0.0.1:0")
	for pair := range slices.Chunk(child(root, "devices").Content, 2) {
		device := pair[1]
		child(device, "max_age").SetString("0s")
		for i := len(device.Content) - 2; i >= 0; i -= 2 {
			if strings.HasPrefix(device.Content[i].Value, "poll") {
				device.Content = slices.Delete(device.Content, i, i+2)
			}
		}
	}
	changed, err := yaml.Marshal(root)
	must(t, err)
	return changed
}

// child returns the value of a key, which it adds if need be.
func child(parent *yaml.Node, key string) *yaml.Node {
	parent.Kind, parent.Tag = yaml.MappingNode, "!!map"
	for pair := range slices.Chunk(parent.Content, 2) {
		if pair[0].Value == key {
			return pair[1]
		}
	}
	value := &yaml.Node{}
	parent.Content = append(parent.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, value)
	return value
}

// textModules returns a config's devices by bus and address.
func textModules(t *testing.T, source string) map[string]map[byte]textModule {
	var config struct {
		Buses   map[string]struct{ Checksum bool }
		Devices map[string]struct {
			Bus, Profile string
			Address      byte
			Checksum     bool
			Options      struct{ Format, Range string }
		}
	}
	must(t, yaml.Unmarshal([]byte(source), &config))
	modules := map[string]map[byte]textModule{}
	for _, d := range config.Devices {
		if modules[d.Bus] == nil {
			modules[d.Bus] = map[byte]textModule{}
		}
		model := strings.TrimSuffix(path.Base(d.Profile), ".yaml")
		modules[d.Bus][d.Address] = textModule{
			kind:     model + " " + cmp.Or(d.Options.Format, "engineering") + " " + d.Options.Range,
			checksum: d.Checksum || config.Buses[d.Bus].Checksum,
		}
	}
	return modules
}

func (p *plant) setRound(round int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.round = round
}

// ask sends a unit id and a PDU. It returns the reply's PDU, and the frames that
// the lines have carried for it.
func (p *plant) ask(request []byte) (reply []byte, frames []string) {
	must(p.t, p.client.SetDeadline(time.Now().Add(testbed.Patience)))
	_, err := p.client.Write(append([]byte{0, 1, 0, 0, 0, byte(len(request))}, request...))
	must(p.t, err)
	var header [7]byte
	_, err = io.ReadFull(p.client, header[:])
	must(p.t, err)
	reply = make([]byte, header[5]-1)
	_, err = io.ReadFull(p.client, reply)
	must(p.t, err)

	p.mu.Lock()
	defer p.mu.Unlock()
	frames, p.heard = p.heard, nil
	return reply, frames
}

// A port has the reply ready when the request has been written, so no reply is
// ever late, however slow the machine is.
type port struct {
	plant   *plant
	echo    bool
	modules map[byte]textModule
	input   []byte
}

func (p *port) Write(frame []byte) error {
	if p.echo {
		p.input = append(p.input, frame...)
	}
	if string(frame) == "\r" { // it only clears the text modules' input
		return nil
	}
	p.plant.mu.Lock()
	defer p.plant.mu.Unlock()
	p.plant.heard = append(p.plant.heard, strings.Trim(strconv.Quote(testbed.Spell(frame)), `"`))
	p.input = append(p.input, testbed.Bytes(answer(frame, p.modules, p.plant.round))...)
	return nil
}

func (p *port) Read(b []byte, timeout time.Duration) (int, error) {
	if len(p.input) == 0 {
		time.Sleep(timeout)
	}
	n := copy(b, p.input)
	p.input = p.input[n:]
	return n, nil
}

func (p *port) Close() error { return nil }
