package serialbus

import "time"

// A Kind says what a [Frame] was.
type Kind string

// The kinds of frame.
const (
	Sent    Kind = "sent"    // a request
	Reply   Kind = "reply"   // the awaited reply
	Refusal Kind = "refusal" // a Modbus exception, or a text module's refusal
	Echo    Kind = "echo"    // the request, heard back
	Foreign Kind = "foreign" // an intact frame that does not answer the request
	Corrupt Kind = "corrupt" // a frame with a wrong checksum
	Noise   Kind = "noise"   // bytes that form no frame, or came while nothing was awaited
	Timeout Kind = "timeout" // no bytes: the wait for a reply has ended

	incomplete Kind = "incomplete" // the reply, perhaps, once more has come
	unsettled  Kind = "unsettled"  // not the reply; more bytes or silence will tell what it is
)

// A Frame is an event on the wire, as given to [Options.Trace]. Its slices may
// be kept but not changed.
type Frame struct {
	Time    time.Time
	Line    string // Config.Name
	Kind    Kind
	Device  Device        // the one being asked; zero between transactions
	Bytes   []byte        // as on the wire
	Request []byte        // Request.Data of the transaction
	Reply   []byte        // the payload of a Reply or Refusal
	Elapsed time.Duration // since the request was handed to the port
	Hint    string        // a cause that the bytes suggest, and its cure
}

// Causes that the wire can suggest.
const (
	hintEcho         = "the request came back as itself, so the adapter hears its own bytes; set echo: true"
	hintNoEcho       = "the reply came without an echo of the request; remove echo: true"
	hintChecksumOn   = "the reply ends in a checksum; set checksum: true"
	hintChecksumOff  = "the reply has no checksum; set checksum: false"
	hintReversedCRC  = "the reply's CRC has its two bytes reversed; set the module to the standard order, low byte first"
	hintCorrupt      = "replies fail their checksum; check the wiring, the termination and the format, and that no two modules share the address"
	hintForeign      = "an intact frame came that is not the reply; check the profile and its options, and that the timeout is long enough"
	hintBaud         = "bytes came that form no frame; check the baud rate and format, that A and B are not swapped, and that there is no second master"
	hintJammed       = "the line never falls silent; look for a second master, a module that sends unasked, or missing bias resistors"
	hintSilent       = "check the address, protocol, baud rate, format and wiring"
	hintSilentPlain  = "if the module has its checksum on, set checksum: true"
	hintSilentSummed = "if the module has its checksum off, set checksum: false"
)
