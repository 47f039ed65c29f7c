// Package version tells which Busloom this is.
package version

import (
	"runtime/debug"
	"strings"
)

const module = "github.com/busloom/busloom"

// release is the newest release. A build that knows no better is that, or later.
const release = "0.1.0"

// stamped is set by the linker when packages are built.
var stamped string

// String returns the version: that of the package, else the module's version or
// commit as Go recorded it.
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path != module || !strings.HasPrefix(m.Version, "v") {
				continue
			}
			if commit, untagged := strings.CutPrefix(m.Version, "v0.0.0-"); untagged {
				return release + "+" + strings.NewReplacer("-", ".", "+", ".").Replace(commit)
			}
			return m.Version[1:]
		}
	}
	return release + "+dev"
}
