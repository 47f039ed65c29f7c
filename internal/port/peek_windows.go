package port

import (
	"net"
	"time"
)

// inputGrace is how long a read looks for waiting input.
const inputGrace = 2 * time.Millisecond

// hasInput cannot tell here, so every read looks.
func hasInput(net.Conn) bool { return true }
