package profile

import (
	"io/fs"
	"testing"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/mapping"
)

// survey resolves every setup, and returns how many points they have in all.
func survey(p *Profile) (points int) {
	p.Options("", nil)
	for setup := range p.Setups() {
		points += len(setup.Points)
	}
	return points
}

func TestEverySetupOfEveryBuiltinProfileIsValid(t *testing.T) {
	if len(names()) != 26 {
		t.Errorf("there are %d built-in profiles, want 26", len(names()))
	}
	for _, name := range names() {
		var report yamlfile.Report
		if p := builtin(&report, name); p == nil || survey(p) == 0 || report.Err() != nil {
			t.Errorf("%s: %v", name, report.Err())
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range names() {
		source, _ := fs.ReadFile(mapping.Profiles(), name+".yaml")
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source []byte) {
		var report yamlfile.Report
		p := Parse(&report, "fuzz.yaml", source)
		if (p == nil) != (report.Err() != nil) {
			t.Fatalf("the profile is %v and the error %v", p, report.Err())
		}
		if p != nil {
			survey(p)
		}
	})
}
