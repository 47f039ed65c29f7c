// Package property runs property tests that are seeded and quick.
package property

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Check checks a property on 2000 cases from a fixed seed, unless
// -rapid.checks or -rapid.seed say otherwise.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": "2000", "rapid.nofailfile": "true"}
	flag.Visit(func(given *flag.Flag) { delete(defaults, given.Name) })
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
