package main

import (
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/busloom/busloom/cmd/busloom/internal/systemd"
	"github.com/busloom/busloom/gateway"
)

// A supervisor is whoever has started the process: a person, systemd, or the
// service manager of Windows.
type supervisor interface {
	// orders yields SIGHUP for a reload and any other signal for a stop, until release.
	orders() (signals <-chan os.Signal, release func())
	// serving is told that g serves, and the function that it returns that g stops.
	serving(g *gateway.Gateway, log *slog.Logger) (stopping func())
}

// parent is a shell or systemd. Both give their orders as signals.
type parent struct{}

func (parent) orders() (<-chan os.Signal, func()) {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	signal.Ignore(syscall.SIGPIPE) // a log reader that goes away must not stop the plant
	return signals, func() { signal.Stop(signals) }
}

func (parent) serving(g *gateway.Gateway, log *slog.Logger) func() {
	stopping := systemd.Ready(g.Health, log)
	return func() {
		signal.Reset(os.Interrupt) // a second Ctrl-C does not wait
		stopping()
	}
}
