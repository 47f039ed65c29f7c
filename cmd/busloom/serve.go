package main

import (
	"log/slog"
	"runtime/debug"
	"syscall"

	"github.com/busloom/busloom/gateway"
	"github.com/busloom/busloom/internal/logs"
)

// serve runs a gateway until its supervisor orders a stop. It loads the config anew
// when the supervisor orders that, and on changes.
func serve(load func() (*gateway.Config, error), changes <-chan struct{}, options gateway.Options, by supervisor) error {
	orders, release := by.orders()
	defer release() // the printing of an error may block

	// The gateway shares this queue, and flushes it when it closes.
	options.Logger = slog.New(logs.NewQueue(options.Logger.Handler()))

	config, err := loadFrugally(load)
	if err != nil {
		return err
	}
	g, err := gateway.Start(config, options)
	if err != nil {
		return err
	}
	stopping := by.serving(g, options.Logger)
	reloadAsked := func() bool {
		debug.FreeOSMemory() // reading a large config takes more than running it
		select {
		case s := <-orders:
			return s == syscall.SIGHUP
		case <-changes:
			return true
		}
	}
	for reloadAsked() {
		reload(g, load, options.Logger)
	}
	stopping()
	options.Logger.Info("stopping")
	g.Close()
	return nil
}

// loadFrugally makes the collector keep up with the reading of a very large
// config, which would otherwise double the memory that a small computer needs.
func loadFrugally(load func() (*gateway.Config, error)) (*gateway.Config, error) {
	const softLimit = 80 << 20
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(softLimit, debug.SetMemoryLimit(-1))))
	return load()
}

func reload(g *gateway.Gateway, load func() (*gateway.Config, error), log *slog.Logger) {
	if err := g.ReloadFrom(func() (*gateway.Config, error) { return loadFrugally(load) }); err != nil {
		log.Error("config not reloaded; the former one stays in force", "cause", err)
		return
	}
	log.Info("config reloaded")
}
