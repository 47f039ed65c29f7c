package traffic

import (
	"encoding/binary"
	"io"
	"time"
)

// The blocks and options of pcapng (draft-ietf-opsawg-pcapng) that a capture needs. The
// library gopacket writes them too, but its tables take 6 MB in each running gateway.
const (
	blockSection, blockInterface, blockPacket      = 0x0A0D0D0A, 1, 6
	optionComment, optionInterfaceName, optionTool = 1, 2, 4
	byteOrderMagic                                 = 0x1A2B3C4D
	longestOption                                  = 1<<16 - 1
)

// A pcapng writes a capture file. After an error it writes no more.
type pcapng struct {
	to         io.Writer
	interfaces map[string]int
	err        error
}

func newPcapng(w io.Writer, tool string) *pcapng {
	f := &pcapng{to: w, interfaces: map[string]int{}}
	const version, unknownLength = 1 << 16, 1<<32 - 1
	f.block(blockSection, words(byteOrderMagic, version, unknownLength, unknownLength), optionTool, tool)
	return f
}

// interfaceID returns the number of an interface, and declares it if it is new.
func (f *pcapng) interfaceID(name string, linkType uint16) int {
	if _, known := f.interfaces[name]; !known {
		f.interfaces[name] = len(f.interfaces)
		f.block(blockInterface, words(uint32(linkType)<<16, 0), optionInterfaceName, name)
	}
	return f.interfaces[name]
}

func (f *pcapng) packet(interfaceID int, at time.Time, data []byte, comment string) {
	stamp, length := uint64(at.UnixMicro()), uint32(len(data))
	f.block(blockPacket, append(words(uint32(interfaceID), uint32(stamp>>32), uint32(stamp), length, length), data...), optionComment, comment)
}

// block writes a block that has one option.
func (f *pcapng) block(kind uint32, body []byte, option uint32, text string) {
	text = text[:min(len(text), longestOption)]
	body = append(padded(body), words(option<<16|uint32(len(text)))...)
	body = append(padded(append(body, text...)), words(0)...)
	length := uint32(len(body) + 12)
	if f.err == nil {
		_, f.err = f.to.Write(append(append(words(kind, length), body...), words(length)...))
	}
}

func words(values ...uint32) (data []byte) {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, v)
	}
	return data
}

func padded(data []byte) []byte { return append(data, make([]byte, -len(data)&3)...) }
