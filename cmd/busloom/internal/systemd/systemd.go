// Package systemd tells systemd how a service of Type=notify is doing. It does
// nothing in a process that was started in another way.
package systemd

import (
	"context"
	"log/slog"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
)

// feedsPerLimit lets a few feeds in a row be late or left out.
const feedsPerLimit = 4

// Ready says that the service serves, and from then on feeds the watchdog while
// health returns nil. The returned function says that the service stops.
func Ready(health func() error, log *slog.Logger) (stopping func()) {
	ctx, cancel := context.WithCancel(context.Background())
	if err := notify(daemon.SdNotifyReady); err != nil {
		log.Error("systemd cannot be told that the gateway serves; check that the unit lets it reach NOTIFY_SOCKET", "cause", err)
	}
	switch limit, err := daemon.SdWatchdogEnabled(false); {
	case err != nil:
		log.Error("systemd's watchdog is not fed; set it with WatchdogSec in the unit", "cause", err)
	case limit > 0:
		go watchdog{limit, health, notify, log}.run(ctx)
	}
	return func() {
		cancel()
		_ = notify(daemon.SdNotifyStopping) // systemd sees the exit in any case
	}
}

func notify(state string) error {
	_, err := daemon.SdNotify(false, state)
	return err
}

// A watchdog has systemd restart the service if it is not fed within limit.
type watchdog struct {
	limit  time.Duration
	health func() error
	notify func(state string) error
	log    *slog.Logger
}

// run needs a goroutine of its own: a slow reload must not hold the feeding up,
// and a health check that does not return must.
func (w watchdog) run(ctx context.Context) {
	for fed := true; ; {
		err := w.health()
		if err == nil {
			err = w.notify(daemon.SdNotifyWatchdog)
		}
		switch {
		case fed && err != nil:
			w.log.Error("the watchdog is not fed; if this lasts, systemd restarts the gateway", "limit", w.limit, "cause", err)
		case !fed && err == nil:
			w.log.Info("the watchdog is fed again")
		}
		fed = err == nil
		select {
		case <-ctx.Done():
			return
		case <-time.After(w.limit / feedsPerLimit):
		}
	}
}
