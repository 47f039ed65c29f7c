// Package events remembers what has happened lately. The gateway logs each change of
// state, so an event is a log record from the level Info up, whatever level the log has.
package events

import (
	"cmp"
	"context"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/busloom/busloom/internal/bounded"
	"github.com/busloom/busloom/internal/status"
)

const (
	maxEvents  = 200
	maxMessage = 2000 // bytes
)

// A List keeps the last events. Its zero value is ready to use.
type List struct {
	mu     sync.Mutex
	events []status.Event // oldest first
}

// All returns the events, oldest first.
func (l *List) All() []status.Event {
	l.mu.Lock()
	defer l.mu.Unlock()
	return append([]status.Event{}, l.events...)
}

// A subject is what an event is about. All clients are one, since there may be any number.
type subject struct {
	bus, device, listener string
	clients               bool
}

func subjectOf(e status.Event) subject { return subject{e.Bus, e.Device, e.Listener, e.Client != ""} }

// add keeps an event, in place of its subject's last one if it only repeats that.
func (l *List) add(e status.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, former := range slices.Backward(l.events) {
		if subjectOf(former) != subjectOf(e) || former.Client != e.Client {
			continue
		}
		if former.Message == e.Message {
			e.Count += former.Count
			l.events = slices.Delete(l.events, i, i+1)
		}
		break
	}
	l.events = bounded.Append(l.events, e, maxEvents, subjectOf)
}

// Logger returns a logger whose records become events, and then go to next.
func (l *List) Logger(next slog.Handler) *slog.Logger { return slog.New(handler{list: l, next: next}) }

type handler struct {
	list  *List
	next  slog.Handler
	attrs []slog.Attr
}

func (h handler) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelInfo || h.next.Enabled(ctx, level)
}

func (h handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return handler{h.list, h.next.WithAttrs(attrs), slices.Concat(h.attrs, attrs)}
}

func (h handler) WithGroup(name string) slog.Handler {
	return handler{h.list, h.next.WithGroup(name), h.attrs}
}

func (h handler) Handle(ctx context.Context, r slog.Record) error {
	if r.Level >= slog.LevelInfo {
		h.list.add(eventOf(&r, slices.AppendSeq(slices.Clone(h.attrs), r.Attrs)))
	}
	if !h.next.Enabled(ctx, r.Level) {
		return nil
	}
	return h.next.Handle(ctx, r)
}

// place is what the log has behind a device's name.
var place = regexp.MustCompile(` \((text|\w+ address .+)\)$`)

func eventOf(r *slog.Record, attrs []slog.Attr) status.Event {
	e := status.Event{Time: r.Time, Level: strings.ToLower(r.Level.String()), Count: 1}
	var details []string
	var cause string
	for _, a := range attrs {
		switch text := a.Value.String(); a.Key {
		case "bus":
			e.Bus = text
		case "device":
			e.Device = place.ReplaceAllString(text, "")
		case "listener":
			e.Listener = text
		case "client":
			e.Client = text
		case "cause", "hint", "problem":
			cause = cmp.Or(cause, ": "+text)
		case "stack", "simulated": // for the log alone
		case "request":
			details = append(details, text)
		default:
			details = append(details, a.Key+" "+text)
		}
	}
	if e.Message = r.Message; len(details) > 0 {
		e.Message += " (" + strings.Join(details, ", ") + ")"
	}
	if e.Message += cause; len(e.Message) > maxMessage {
		e.Message = strings.ToValidUTF8(e.Message[:maxMessage], "") + "…"
	}
	return e
}
