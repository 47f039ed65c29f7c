package listing

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/table"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/modules.md")

const (
	modulesPage   = "../../../../docs/modules.md"
	modulesMarker = "<!-- The rest is generated from mapping/profiles by: go test ./cmd/busloom/internal/listing -update -->\n"
)

func TestModulesPageDescribesTheProfiles(t *testing.T) {
	page, err := os.ReadFile(modulesPage)
	if err != nil {
		t.Fatal(err)
	}
	introduction, got, found := strings.Cut(strings.ReplaceAll(string(page), "\r\n", "\n"), modulesMarker)
	switch want := modulesMarkdown(); {
	case !found:
		t.Errorf("%s lacks the line %s", modulesPage, modulesMarker)
	case *update:
		if err := os.WriteFile(modulesPage, []byte(introduction+modulesMarker+want), 0o644); err != nil {
			t.Error(err)
		}
	case got != want:
		t.Errorf("%s is behind the profiles; run go test ./cmd/busloom/internal/listing -update", modulesPage)
	}
}

func modulesMarkdown() string {
	index := table.New("PROFILE", "PROTOCOLS", "DEVICE")
	var sections strings.Builder
	for _, p := range profile.All() {
		index.Add(fmt.Sprintf("[%s](#%[1]s)", p.Name), p.ProtocolList(), p.Title)
		d := describe(p)
		fmt.Fprintf(&sections, "\n## %s\n\n%s. Protocols: %s.\n", p.Name, p.Title, p.ProtocolList())
		sections.WriteString(markdownTable(d.options) + markdownTable(withoutIdleColumns(d.points, p.ProtocolList())))
		if len(d.notes) > 0 {
			sections.WriteString("\n")
		}
		for _, note := range d.notes {
			if rest, inferred := strings.CutPrefix(note, "Inferred"); inferred {
				note = "**Inferred**" + rest
			}
			sections.WriteString("- " + note + "\n")
		}
	}
	return markdownTable(index) + sections.String()
}

// withoutIdleColumns leaves out the columns that are empty, or only repeat the profile's protocols.
func withoutIdleColumns(t *table.Table, protocols string) *table.Table {
	for i := len(t.Heading) - 1; i >= 0; i-- {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[i] != "" && row[i] != protocols }) {
			continue
		}
		t.Heading = slices.Delete(t.Heading, i, i+1)
		for j, row := range t.Rows {
			t.Rows[j] = slices.Delete(row, i, i+1)
		}
	}
	return t
}

func markdownTable(t *table.Table) string {
	if len(t.Rows) == 0 {
		return ""
	}
	var heading []string
	for _, word := range t.Heading {
		heading = append(heading, word[:1]+strings.ToLower(word[1:]))
	}
	text := "\n"
	for _, row := range append([][]string{heading, slices.Repeat([]string{"---"}, len(heading))}, t.Rows...) {
		text += "| " + strings.Join(row, " | ") + " |\n"
	}
	return text
}
