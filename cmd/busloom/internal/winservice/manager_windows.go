package winservice

import (
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/mgr"
)

const (
	restartDelay = 5 * time.Second
	pollInterval = 100 * time.Millisecond
)

// ErrEnded says that a new service has ended instead of running.
var ErrEnded = errors.New("the service did not start, and has been removed again")

// A Manager is a connection to the service manager. Its errors name their cure.
type Manager struct{ mgr *mgr.Mgr }

// Connect needs an administrator's rights.
func Connect() (Manager, error) {
	m, err := mgr.Connect()
	return Manager{m}, explain("reaching the service manager", err)
}

// Close ends the connection.
func (m Manager) Close() { _ = m.mgr.Disconnect() }

// Install makes this program, with args, a service that starts at boot and after
// every failure. It returns once the service runs, and leaves none after an error.
func (m Manager) Install(args ...string) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	s, err := m.mgr.CreateService(Name, program, mgr.Config{
		DisplayName: "Busloom Modbus TCP gateway", Description: "Serves serial devices to Modbus clients.",
		StartType: mgr.StartAutomatic, ErrorControl: mgr.ErrorNormal,
	}, args...)
	if err != nil {
		return explain("installing the service", err)
	}
	defer s.Close()
	if err = start(s); err == nil {
		err = explain("setting the restart after a failure", restartOnFailure(s))
	}
	if err != nil {
		return errors.Join(err, remove(s))
	}
	return nil
}

// Uninstall stops the service and removes it.
func (m Manager) Uninstall() error {
	s, err := m.mgr.OpenService(Name)
	if err != nil {
		return explain("opening the service", err)
	}
	defer s.Close()
	return remove(s)
}

func start(s *mgr.Service) error {
	if err := s.Start(firstStart); err != nil {
		return explain("starting the service", err)
	}
	for deadline := time.Now().Add(startLimit); time.Now().Before(deadline); time.Sleep(pollInterval) {
		switch status, err := s.Query(); {
		case err != nil:
			return explain("starting the service", err)
		case status.State == svc.Running:
			return nil
		case status.State == svc.Stopped:
			return ErrEnded
		}
	}
	return fmt.Errorf(`the service has not started in %v; try the config with "busloom run"`, startLimit)
}

// restartOnFailure covers a failed start too: at boot, the address to listen on may come late.
func restartOnFailure(s *mgr.Service) error {
	// Windows repeats the last action for every further failure.
	return s.SetRecoveryActions([]mgr.RecoveryAction{{Type: mgr.ServiceRestart, Delay: restartDelay}}, windows.INFINITE)
}

// remove deletes first, so that Windows does not start a failing service again meanwhile.
func remove(s *mgr.Service) error {
	if err := s.Delete(); err != nil && !errors.Is(err, windows.ERROR_SERVICE_MARKED_FOR_DELETE) {
		return explain("removing the service", err)
	}
	for deadline := time.Now().Add(stopLimit); time.Now().Before(deadline); time.Sleep(pollInterval) {
		switch status, err := s.Query(); {
		case err != nil:
			return explain("stopping the service", err)
		case status.State == svc.Stopped:
			return nil
		case status.State == svc.Running:
			_, _ = s.Control(svc.Stop) // the next query tells
		}
	}
	return fmt.Errorf("the service has not stopped in %v; end it in the Task Manager, and it is removed", stopLimit)
}

func explain(step string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, windows.ERROR_ACCESS_DENIED):
		return fmt.Errorf(`%s: access is denied; open the command prompt with "Run as administrator"`, step)
	case errors.Is(err, windows.ERROR_SERVICE_EXISTS), errors.Is(err, windows.ERROR_DUPLICATE_SERVICE_NAME):
		return errors.New(`the service is installed already; run "busloom service uninstall" first`)
	case errors.Is(err, windows.ERROR_SERVICE_DOES_NOT_EXIST):
		return errors.New("the service is not installed")
	case errors.Is(err, windows.ERROR_SERVICE_MARKED_FOR_DELETE):
		return errors.New("the former service is still being removed; close the Services window and the Task Manager, and try again")
	case errors.Is(err, windows.ERROR_PATH_NOT_FOUND), errors.Is(err, windows.ERROR_FILE_NOT_FOUND):
		return fmt.Errorf("%s: Windows does not find the program; put it on a local disk", step)
	}
	return fmt.Errorf("%s: %w", step, err)
}
