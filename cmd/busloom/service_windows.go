package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/busloom/busloom/cmd/busloom/internal/winservice"
	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/logs"
)

const logLimit = 10 << 20

func installService(f serviceFlags) error {
	if f.config == "" {
		return errors.New("give the config with -c FILE")
	}
	c, err := config.Load(f.config)
	if err != nil {
		return failed(err)
	}
	for _, warning := range c.Warnings {
		fmt.Fprintln(os.Stderr, warning)
	}
	// A service starts in the system's folder.
	file, err := filepath.Abs(f.config)
	if err != nil {
		return failed(err)
	}
	log, err := filepath.Abs(cmp.Or(f.logFile, filepath.Join(filepath.Dir(file), "busloom.log")))
	if err != nil {
		return failed(err)
	}

	manager, err := winservice.Connect()
	if err != nil {
		return failed(err)
	}
	defer manager.Close()
	trial, err := logs.File{Name: log}.Open()
	if err != nil {
		return failed(fmt.Errorf("the log cannot be written: %w; choose another place with --log-file", err))
	}
	_ = trial.Close()

	err = manager.Install("service", "run", "-c", file, "--log-file", log, "--log-format", f.log.format.value, "--log-level", f.log.level.value)
	if errors.Is(err, winservice.ErrEnded) {
		err = fmt.Errorf("%w; the cause is at the end of %s. If it is not, put the files on a local disk", err, log)
	}
	if err == nil {
		fmt.Printf("The service %s is running, and starts at every boot.\nConfig: %s\nLog:    %s\n", winservice.Name, file, log)
	}
	return failed(err)
}

func uninstallService() error {
	manager, err := winservice.Connect()
	if err != nil {
		return failed(err)
	}
	defer manager.Close()
	if err = manager.Uninstall(); err == nil {
		fmt.Printf("The service %s is stopped and removed.\n", winservice.Name)
	}
	return failed(err)
}

func runService(ctx context.Context, f serviceFlags) error {
	return failed(winservice.Run(func(p *winservice.Process) error {
		file := logs.File{Name: f.logFile, Limit: logLimit}
		// A service has no standard error. A log that fails must not stop the plant.
		if crashes, err := file.Open(); err == nil {
			_ = debug.SetCrashOutput(crashes, debug.CrashOptions{})
			_ = crashes.Close()
		}
		queue := logs.NewQueue(f.log.logger(file).Handler())
		defer queue.Flush()
		log := slog.New(queue)
		err := runFile(ctx, f.config, nil, true, gateway.Options{Logger: log}, serviceManager{p})
		if err != nil {
			log.Error("the gateway cannot start", "cause", err)
		}
		return err
	}))
}

// serviceManager supervises a Windows service. Real signals are left alone: Go
// makes a SIGTERM of a user's logging off.
type serviceManager struct{ process *winservice.Process }

func (m serviceManager) orders() (<-chan os.Signal, func()) { return m.process.Stop(), func() {} }

func (m serviceManager) serving(*gateway.Gateway, *slog.Logger) func() {
	m.process.Running()
	return m.process.Stopping
}
