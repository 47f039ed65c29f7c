package gateway

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

// A chaosLink is how a client of the chaos test reaches the gateway.
type chaosLink interface {
	// ask returns the reply's PDU, or silence. An impatient client does what masters
	// of its kind do when they give up.
	ask(request string, impatient bool) string
}

// An impatient tcpLink sends FIN behind its request, and connects anew.
type tcpLink struct {
	rig *rig
	*client
}

func (l *tcpLink) ask(request string, impatient bool) string {
	if l.send(request); !impatient {
		return l.receive()
	}
	l.finish()
	defer func() { l.client = l.rig.connect() }()
	return l.receive()
}

// An impatient serialLink times out early, and at once asks something else.
type serialLink struct {
	frameMaster
	random *rand.Rand
}

func (l serialLink) ask(request string, impatient bool) string {
	patience := longestWait + time.Second
	if impatient { // never at the very moment of a reply: frames that cross are lost
		patience = time.Duration(l.random.IntN(400))*ms + 5*ms + time.Nanosecond
	}
	l.say(request)
	reply := l.hear(patience)
	if reply != silence {
		return reply[3:]
	}
	const ping = "01 08 00 00 12 34"
	l.expect(ping, ping)
	return silence
}

// An impatient udpLink gives a read up, and skips its reply when that comes.
type udpLink struct {
	master
	transaction uint16
}

func (l *udpLink) ask(request string, impatient bool) string {
	l.transaction++
	body := testbed.Bytes(request)
	head := binary.BigEndian.AppendUint16(nil, l.transaction)
	l.send(slices.Concat(head, []byte{0, 0, 0, byte(len(body))}, body))
	if impatient && body[1] == 4 {
		return silence
	}
	for {
		reply := l.await(time.Hour)
		if reply == nil {
			return "FF never answered"
		}
		if slices.Equal(reply[:2], head) {
			return testbed.Hex(reply[7:])
		}
	}
}
