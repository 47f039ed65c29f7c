package gateway

import (
	"log/slog"
	"sync"
	"time"

	"github.com/busloom/busloom/internal/status"
)

// Reload puts a new config in force. Clients stay connected, and lines whose
// port settings are unchanged stay open. After an error nothing has changed.
func (g *Gateway) Reload(config *Config) error {
	return g.ReloadFrom(func() (*Config, error) { return config, nil })
}

// ReloadFrom is [Gateway.Reload] with the config that load returns. An error of
// load is a refused reload too, and shows on the status page and in the metrics.
func (g *Gateway) ReloadFrom(load func() (*Config, error)) error {
	config, err := load()
	if err == nil {
		err = g.apply(config)
	}
	g.reloads.note(err)
	// The caller has the error, and logs it as it sees fit.
	if page := g.events.Logger(slog.DiscardHandler); err != nil {
		page.Error("config not reloaded; the former one stays in force", "cause", err)
	} else {
		page.Info("config reloaded")
	}
	return err
}

// reloads counts the reloads, and remembers the last.
type reloads struct {
	mu    sync.Mutex
	state status.Reloads
}

func (r *reloads) note(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.state.Last = (&status.Reload{Time: time.Now()}); err != nil {
		r.state.Refused, r.state.Last.Error = r.state.Refused+1, err.Error()
	} else {
		r.state.Applied++
	}
}

func (r *reloads) describe() status.Reloads {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.state
}
