package mapping

import (
	"embed"
	"io/fs"
)

//go:embed profiles/*.yaml
var profiles embed.FS

// Profiles returns the built-in module profiles, a file NAME.yaml for each.
func Profiles() fs.FS {
	dir, _ := fs.Sub(profiles, "profiles") // fails only on a malformed name
	return dir
}
