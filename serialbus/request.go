package serialbus

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/wire/modbus"
)

// A Device is a module on a line. Its protocol and address identify it.
type Device struct {
	Name     string // stands for the device in logs
	Protocol Protocol
	Address  uint8
	// TextAddress takes the place of Address in the Text protocol. It may be empty.
	TextAddress string
	Checksum    bool // ZLG and ADAM frames carry a checksum
	// Timeout runs from the end of the request on the wire to the first byte of
	// the reply.
	Timeout     time.Duration
	MinInterval time.Duration // rest between one transaction and the next
	Silence     int           // characters of silence around its frames, if more than the standard
	// Baud and Format, if set, take the place of the line's while the device is asked.
	Baud   int
	Format Format
	// LearnTimeout lets Timeout grow, up to 3 s, if the device is seen to answer later.
	LearnTimeout bool
	// Lenient is for a Modbus device that bends the standard. Its requests go out
	// whatever they hold. Its reply is any frame with the right address, function
	// and check that Request.Accept does not reject, and on Modbus TCP and UDP it
	// may carry any unit id.
	Lenient bool
}

func (d Device) String() string {
	place := fmt.Sprintf("%s address %d", d.Protocol, d.Address)
	if d.Protocol == Text {
		place = strings.TrimSuffix("text address "+d.TextAddress, " address ")
	}
	if d.Name == "" {
		return place
	}
	return fmt.Sprintf("%s (%s)", d.Name, place)
}

// Priority orders the requests that wait for a line.
type Priority uint8

// The priorities. Write is served first and Poll last.
const (
	Read Priority = iota
	Write
	Poll
)

// A Request is one transaction with a device.
type Request struct {
	Device Device
	// Data is a Modbus PDU, a ZLG or ADAM command from its delimiter on, without
	// checksum and CR, or a whole frame of the Text protocol.
	Data []byte
	// Accept judges the shape of a text reply, framed like Data.
	// What it rejects is skipped as a foreign frame. Nil accepts any shape.
	Accept func(reply []byte) bool
	// Frames describe a text device's replies. Without them, a frame of the Text
	// protocol is whatever comes until the line falls silent.
	Frames Frames
	// RegisterBytes is 4 if each register of a Modbus request holds 32 bits, as in
	// Enron Modbus. Any other value means the standard's 2.
	RegisterBytes int

	Priority Priority
	Client   string // requests with different Clients take turns
	Retries  int    // further transmissions while there is no reply

	// Repeatable marks a text command that only reads. Like a Modbus read, it is
	// sent again, whatever Retries is, if its reply could be that to an earlier
	// request. Any other request waits until no such reply can come.
	Repeatable bool

	// NoReply marks a command that is not answered: it succeeds unless something
	// comes back within the timeout that Accept rejects.
	NoReply bool
	// Broadcast sends a Modbus request once, to address 0, and succeeds as soon
	// as it is on the wire. The line then rests while the devices act. With NoReply it
	// marks a text command to all modules, which waits only a moment for a refusal.
	Broadcast bool
	// Unfinished marks a Write that leaves the device inconsistent until the next
	// one. If it succeeds, nothing is read from the device until then.
	Unfinished bool
	// Search marks a request to a device that may well not exist. Its silence
	// does not count towards being offline.
	Search bool

	// Deadline, if set, ends the wait in the queue with ErrBusy. A Write is not
	// retried after it either.
	Deadline time.Time
	// Withdraw, once closed, drops the request with ErrBusy if it has had to
	// wait behind other work. A request that finds the line free is still sent.
	Withdraw <-chan struct{}
	// OnSend is called before each transmission, on the line's goroutine, so
	// calls come in the order of the wire.
	OnSend func()
}

// Errors of [Line.Do], to be tested with [errors.Is].
var (
	// ErrNoReply means that no valid reply came in time. A write may have been
	// carried out all the same.
	ErrNoReply = errors.New("no valid reply in time")
	// ErrOffline means that the request was not sent. It is also an ErrNoReply.
	ErrOffline = fmt.Errorf("%w: the device is offline", ErrNoReply)
	// ErrRefused means that a text module refused or ignored the command.
	ErrRefused = errors.New("the module refused the command")
	// ErrBusy means that the request was not sent: the queue was full, or the
	// request ran out of time in it.
	ErrBusy = errors.New("the line is busy")
	// ErrPortDown means that the port is not open, or failed mid-transaction.
	ErrPortDown = errors.New("the port is not open")
)

// An Exception is the code with which a Modbus device refused a request.
type Exception uint8

func (e Exception) Error() string { return modbus.Exception(e).Error() }
