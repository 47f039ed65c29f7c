package port

import "time"

// shortestRead is the resolution of a COM port's timeouts.
const shortestRead = time.Millisecond

// holdPort has nothing to do: Windows opens a COM port for one program only.
func holdPort(name string) (node string, unlock func(), err error) { return name, func() {}, nil }
