// Package watch tells when files have changed and are complete again. It looks
// them up by name each time, so an editor may replace them.
package watch

import (
	"context"
	"errors"
	"maps"
	"os"
	"time"
)

const (
	interval = 250 * time.Millisecond
	// quiet is how long files must stay as they are before they count as saved.
	quiet = 750 * time.Millisecond
)

// A state has nil for a file that is missing.
type state map[string]os.FileInfo

func stateOf(files []string) state {
	s := state{}
	for _, file := range files {
		s[file], _ = os.Stat(file)
	}
	return s
}

func (s state) equal(other state) bool {
	return maps.EqualFunc(s, other, func(a, b os.FileInfo) bool {
		if a == nil || b == nil {
			return a == b
		}
		return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
	})
}

// Changes sends on the returned channel after each change, until ctx is done. List
// is asked again after a change, since that may have named other files.
func Changes(ctx context.Context, list func() []string) <-chan struct{} {
	changes, files := make(chan struct{}, 1), list()
	reported := stateOf(files)
	go func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for last, since := reported, time.Now(); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			switch now := stateOf(files); {
			case !now.equal(last):
				last, since = now, time.Now()
			case now.equal(reported), time.Since(since) < quiet, anyOpenForWriting(files):
			default:
				files = list()
				if last = stateOf(files); !last.equal(now) { // a file that is new here may be half written too
					since, reported = time.Now(), nil
					continue
				}
				reported = now
				select {
				case changes <- struct{}{}:
				default: // one is pending
				}
			}
		}
	}()
	return changes
}

// Steady calls read, and fails if one of the files was being written meanwhile.
func Steady(files []string, read func() error) error {
	before := stateOf(files)
	err := read()
	if !stateOf(files).equal(before) {
		return errors.New("a file changed while it was read; it is read again once it is saved")
	}
	return err
}
