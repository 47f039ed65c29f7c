package profile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/internal/suggest"
	"github.com/busloom/busloom/mapping"
)

// names lists the built-in profiles.
func names() (all []string) {
	files, _ := fs.Glob(mapping.Profiles(), "*.yaml") // the pattern is well-formed
	for _, file := range files {
		all = append(all, strings.TrimSuffix(file, ".yaml"))
	}
	return all
}

// builtin returns the built-in profile of a name in any letter case, or nil.
func builtin(report *yamlfile.Report, name string) *Profile {
	name = strings.ToLower(name)
	source, err := fs.ReadFile(mapping.Profiles(), name+".yaml")
	if err != nil {
		return nil
	}
	p := Parse(report, name+".yaml", source)
	if p != nil {
		p.Name = name
	}
	return p
}

// All returns the built-in profiles.
func All() (profiles []*Profile) {
	for _, name := range names() {
		profiles = append(profiles, builtin(&yamlfile.Report{}, name))
	}
	return profiles
}

// Find returns the built-in profile of that name, or reads the file at that path
// from dir. Mistakes in the file go to the report, and give nil and no error.
func Find(report *yamlfile.Report, dir, reference string) (*Profile, error) {
	if !strings.ContainsAny(reference, `./\`) {
		if p := builtin(report, reference); p != nil {
			return p, nil
		}
		return nil, fmt.Errorf("there is no built-in profile %q (a file's name needs its .yaml); %s",
			reference, suggest.Name(reference, "built-in profiles", names()))
	}
	path := filepath.FromSlash(strings.ReplaceAll(reference, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	report.Files = append(report.Files, path)
	// A port named here by mistake would be opened, and read for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file; name a profile", path)
	}
	source, err := yamlfile.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; a profile's path in a config is relative to the config file", err)
	}
	return Parse(report, path, source), nil
}
