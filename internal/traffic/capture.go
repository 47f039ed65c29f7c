package traffic

import (
	"bytes"
	"io"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/version"
	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/serialbus"
)

// A capture's packets are of Wireshark's link type "exported PDU", whose tags name the
// dissector and the two ends. Each Modbus frame is given as Modbus TCP to or from port
// 502: the dissector for RTU cannot tell a request of function 6 from its reply.
const (
	linkExportedPDU = 252

	tagEnd, tagDissector       = 0, 12
	tagSource4, tagSource6     = 20, 22 // the destination's is one higher
	tagPortType, tagSourcePort = 24, 25 // likewise
	portTypeTCP, modbusPort    = 2, 502
)

// Ends that have no IP address get one that is reserved for documentation (RFC 5737).
var (
	gateway4     = netip.MustParseAddr("192.0.2.1")
	gateway6     = netip.MustParseAddr("2001:db8::1")
	serialMaster = netip.MustParseAddr("192.0.2.2")
)

func deviceAddr(address uint8) netip.Addr { return netip.AddrFrom4([4]byte{198, 51, 100, address}) }

// A packet is a frame as a capture has it.
type packet struct {
	time     time.Time
	via      string         // its interface
	master   netip.AddrPort // with port 0, its interface gives it one
	slave    netip.Addr
	response bool
	adu      []byte // nil if Wireshark cannot decode it
	raw      []byte
	comment  string
}

// WriteCapture writes the ring's frames and the masters' as a pcapng file, with an
// interface for each bus and each listener.
func (r *Ring) WriteCapture(w io.Writer, masters []MasterFrame) error {
	packets := slices.Concat(masterPackets(masters, false), linePackets(r.kept(0)), masterPackets(masters, true))
	slices.SortStableFunc(packets, func(a, b packet) int { return a.time.Compare(b.time) })

	out := newPcapng(w, "Busloom "+version.String())
	if len(packets) == 0 { // some readers want an interface all the same
		out.interfaceID("busloom", linkExportedPDU)
	}
	for _, p := range packets {
		id := out.interfaceID(p.via, linkExportedPDU)
		out.packet(id, p.time, p.encode(id), p.comment)
	}
	return out.err
}

// linePackets decodes a reply only beside its request, without which Wireshark would
// show its values at wrong addresses.
func linePackets(frames []*numbered) (packets []packet) {
	type place struct {
		line string
		serialbus.Place
	}
	asked := map[place]*numbered{}
	for _, f := range frames {
		d := Describe(&f.Frame)
		p := packet{
			time: f.Time, via: "bus " + f.Line, master: netip.AddrPortFrom(gateway4, 0), slave: deviceAddr(f.Device.Address),
			response: f.Kind != serialbus.Sent, raw: f.Bytes, comment: comment(d.Device, d.Kind, d.Bytes, d.Meaning, d.Hint),
		}
		at := place{f.Line, f.Device.Place()}
		switch request := asked[at]; {
		case !f.Device.Protocol.Modbus():
		case f.Kind == serialbus.Sent:
			asked[at], p.adu = f, modbus.ADU{Transaction: uint16(f.seq), Unit: f.Device.Address, PDU: f.Request}.Append(nil)
		case len(f.Reply) > 0 && request != nil && bytes.Equal(request.Request, f.Request):
			p.adu = modbus.ADU{Transaction: uint16(request.seq), Unit: f.Device.Address, PDU: f.Reply}.Append(nil)
			delete(asked, at)
		}
		packets = append(packets, p)
	}
	return packets
}

// masterPackets converts either the requests or the responses.
func masterPackets(frames []MasterFrame, responses bool) (packets []packet) {
	for _, f := range frames {
		if f.Response != responses {
			continue
		}
		p := packet{
			time: f.Time, via: "listener " + f.Listener, master: netip.AddrPortFrom(serialMaster, 0), slave: gateway4,
			response: f.Response, raw: f.PDU, comment: comment(f.Client, f.Kind(), f.Bytes(), f.Meaning()),
		}
		if from, err := netip.ParseAddrPort(f.Client); err == nil {
			if p.master = netip.AddrPortFrom(from.Addr().Unmap(), from.Port()); p.master.Addr().Is6() {
				p.slave = gateway6
			}
			if from.Port() == modbusPort { // Wireshark tells the direction by that port
				p.master = netip.AddrPortFrom(p.master.Addr(), 0)
			}
		}
		if !f.Response || f.Request != nil {
			p.adu = f.Append(nil)
		}
		packets = append(packets, p)
	}
	return packets
}

func comment(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " | ")
}

func (p *packet) encode(interfaceID int) (data []byte) {
	tag := func(tag uint32, value []byte) {
		value = padded(value)
		data = append(append(data, words(tag<<16|uint32(len(value)))...), value...)
	}
	ends := []netip.AddrPort{p.master, netip.AddrPortFrom(p.slave, modbusPort)}
	if p.master.Port() == 0 {
		ends[0] = netip.AddrPortFrom(p.master.Addr(), uint16(10000+interfaceID))
	}
	if p.response {
		slices.Reverse(ends)
	}
	addressTag := uint32(tagSource4)
	if p.slave.Is6() {
		addressTag = tagSource6
	}
	tag(tagPortType, words(portTypeTCP))
	for i, end := range ends {
		tag(addressTag+uint32(i), end.Addr().AsSlice())
		tag(tagSourcePort+uint32(i), words(uint32(end.Port())))
	}
	payload := p.adu
	if payload != nil {
		tag(tagDissector, []byte("mbtcp"))
	} else {
		payload = p.raw
		tag(tagDissector, []byte("data"))
	}
	tag(tagEnd, nil)
	return append(data, payload...)
}
