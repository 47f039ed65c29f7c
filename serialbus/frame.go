package serialbus

import "time"

// A Kind says what a [Frame] was.
type Kind string

// The kinds of frame.
const (
	Sent     Kind = "sent"     // a request
	Reply    Kind = "reply"    // the awaited reply
	Refusal  Kind = "refusal"  // a Modbus exception, or a text module's refusal
	Echo     Kind = "echo"     // the request, heard back
	Foreign  Kind = "foreign"  // an intact frame that does not answer the request
	Late     Kind = "late"     // a reply whose request has already failed, or been answered
	Doubtful Kind = "doubtful" // the reply, or that to an earlier request; it is not used
	Corrupt  Kind = "corrupt"  // a frame with a wrong checksum
	Noise    Kind = "noise"    // bytes that form no frame, or came while nothing was awaited
	Timeout  Kind = "timeout"  // no bytes: the wait for a reply has ended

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
