package winservice

import (
	"errors"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
)

// Name is the service's name, as in "sc query busloom".
const Name = "busloom"

// firstStart marks the start by Install. If that fails, the user is there to be told,
// and the service just stops.
const firstStart = "first"

const (
	// startLimit lets a small computer read a very large config.
	startLimit = 5 * time.Minute
	// stopLimit lets the transactions on the wires finish.
	stopLimit = 30 * time.Second
)

// A Process is the running service's link to the service manager.
type Process struct {
	status chan<- svc.Status
	stop   chan os.Signal
}

// Stop yields once the service is to stop, or the computer shuts down.
func (p *Process) Stop() <-chan os.Signal { return p.stop }

// Running says that the start has succeeded.
func (p *Process) Running() {
	p.status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
}

// Stopping says that the stop has begun.
func (p *Process) Stopping() {
	p.status <- svc.Status{State: svc.StopPending, WaitHint: uint32(stopLimit.Milliseconds())}
}

// Run does the service's work. If that returns an error, the process exits, and Windows
// starts it again.
func Run(work func(*Process) error) error {
	err := svc.Run(Name, handler(work))
	if errors.Is(err, windows.ERROR_FAILED_SERVICE_CONTROLLER_CONNECT) {
		return errors.New(`only Windows starts this command; use "busloom service install" or "busloom run"`)
	}
	return err
}

type handler func(*Process) error

func (work handler) Execute(args []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (ownCode bool, code uint32) {
	status <- svc.Status{State: svc.StartPending, WaitHint: uint32(startLimit.Milliseconds())}
	p, ended := &Process{status, make(chan os.Signal, 1)}, make(chan error)
	go func() { ended <- work(p) }()
	for {
		select {
		case err := <-ended:
			if err == nil {
				return false, 0
			}
			if !slices.Contains(args, firstStart) {
				os.Exit(1) // Windows restarts only a service that ends without saying that it has stopped
			}
			return true, 1
		case r := <-requests:
			// An Interrogate needs no answer: the manager has every change of state.
			if (r.Cmd == svc.Stop || r.Cmd == svc.Shutdown) && len(p.stop) == 0 {
				p.stop <- os.Interrupt
			}
		}
	}
}
