package systemd

import (
	"errors"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/busloom/busloom/internal/testbed"
)

func TestWatchdogIsFedOnlyWhileHealthy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		second := func() int { return int(time.Since(start).Seconds()) }
		health := func() error {
			switch second() {
			case 20, 30:
				return errors.New("bus a is stuck")
			case 50:
				time.Sleep(time.Minute)
			}
			return nil
		}
		fed := make(chan int)
		notify := func(string) error { fed <- second(); return nil }
		var log testbed.Output
		go watchdog{40 * time.Second, health, notify, slog.New(slog.NewTextHandler(&log, nil))}.run(t.Context())

		if got, want := []int{<-fed, <-fed, <-fed, <-fed}, []int{0, 10, 40, 110}; !slices.Equal(got, want) {
			t.Errorf("fed in the seconds %v, want %v", got, want)
		}
		for _, text := range []string{"bus a is stuck", "fed again"} {
			if strings.Count(log.String(), text) != 1 {
				t.Errorf("the log should have %q once:\n%s", text, &log)
			}
		}
	})
}
