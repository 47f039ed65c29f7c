package logs

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// A pipe takes a line for each token that it is given, and all once that channel is closed.
type pipe struct {
	tokens chan struct{}
	fault  func() error
	lines  []string
}

func (p *pipe) Write(line []byte) (int, error) {
	<-p.tokens
	if p.fault != nil {
		return 0, p.fault()
	}
	p.lines = append(p.lines, strings.TrimSpace(string(line)))
	return len(line), nil
}

// blocked returns a queue whose goroutine is stuck in writing the line "first".
func blocked() (*Queue, *slog.Logger, *pipe) {
	p := &pipe{tokens: make(chan struct{})}
	q := NewQueue(slog.NewTextHandler(p, nil))
	log := slog.New(q)
	log.Info("first")
	synctest.Wait()
	return q, log, p
}

func (p *pipe) want(t *testing.T, endings ...string) {
	t.Helper()
	if len(p.lines) != len(endings) {
		t.Fatalf("the log has %d lines, want %d", len(p.lines), len(endings))
	}
	for i, ending := range endings {
		if !strings.HasSuffix(p.lines[i], ending) {
			t.Fatalf("line %d is %.200q, want it to end in %.200q", i, p.lines[i], ending)
		}
	}
}

func TestFullQueueDropsAndCountsInPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, log, p := blocked()
		want := []string{"first"}
		for i := range maxRecords + 7 {
			log.With("bus", "a").WithGroup("g").Info("m", "n", i)
			want = append(want, fmt.Sprint("bus=a g.n=", i))
		}
		p.tokens <- struct{}{}
		synctest.Wait()
		log.Info("too early")
		for range maxRecords / 2 {
			p.tokens <- struct{}{}
		}
		synctest.Wait()
		log.Info("last")
		close(p.tokens)
		q.Flush()
		p.want(t, append(want[:1+maxRecords], `the log" dropped=8`, "last")...)
	})
}

func TestQueueIsBoundedInBytesAndCountsWithoutAFurtherRecord(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, log, p := blocked()
		for range 5 {
			log.Info("m", "cause", errors.New(strings.Repeat("x", maxBytes/3)))
		}
		close(p.tokens)
		synctest.Wait()
		p.want(t, "first", "x", "x", "dropped=3")
	})
}

func TestLinesThatCannotBeWrittenAreCounted(t *testing.T) {
	for name, fault := range map[string]func() error{
		"error": func() error { return errors.New("the disk is full") },
		"panic": func() error { panic("a bug") },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				q, log, p := blocked()
				p.fault = fault
				close(p.tokens)
				q.Flush()
				log.Info("second")
				q.Flush()
				p.fault = nil
				log.Info("third")
				q.Flush()
				p.want(t, "dropped=2", "third")
			})
		})
	}
}

func TestFlushGivesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, _, p := blocked()
		defer close(p.tokens)
		start := time.Now()
		NewQueue(q).Flush()
		if took := time.Since(start); took != flushTimeout {
			t.Errorf("Flush took %v, want %v", took, flushTimeout)
		}
	})
}
