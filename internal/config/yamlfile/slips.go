package yamlfile

import (
	"regexp"
	"sort"
	"strings"
)

// A slip is a mistake in typing that the parser describes badly.
type slip struct {
	pattern *regexp.Regexp
	message string
}

const (
	fullWidthColon = "this line has a full-width colon (：); type a plain colon and a space"
	quoteIt        = "quote it, since YAML gives # ! > & @ % and braces a meaning of their own"
)

var slips = []slip{
	{regexp.MustCompile(`^ *\t[ \t]*[^\s#]`), "this line is indented with a tab; use spaces"},
	{regexp.MustCompile(`^(?:[^#"']*[:,-])? *[\x{A0}\x{3000}]`), "this line has a no-break or full-width space, which looks like a plain one; type it anew"},
	{regexp.MustCompile("^```"), "this line is a Markdown fence; remove it"},
	{regexp.MustCompile(`^(?:[^#"']*[{,]\s*|[\s-]*)[^\s:#"'{,]+\s*：`), fullWidthColon},
	{regexp.MustCompile(`^[^#"']*[{\[][^#"']*，`), "this line has a full-width comma (，); type a plain comma"},
	{regexp.MustCompile(`^[^#"']*: +(?:[@%]|[#!>$&][^\s"']*\{|[!>]\s*[,}]|[#!>]\d)`), "a command or reply here is not in quotes; " + quoteIt},
	{regexp.MustCompile(`^\s*[a-z_]+:[^\s:]`), "a key's colon needs a space after it"},
}

var (
	errorPrefix   = regexp.MustCompile(`^yaml: (line \d+: )?`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
)

// explainSyntax reports the slips in a file that does not parse, or else what
// the parser says.
func (f *file) explainSyntax(err error) {
	lines := strings.Split(f.text, "\n")
	before := f.report.failures
	for i, line := range lines {
		if message := slipIn(line); message != "" {
			f.errorf(i+1, "%s", message)
		}
	}
	if f.report.failures > before {
		return
	}
	// The parser names the line where the enclosing block starts, or none. The
	// mistake is on the first line up to which the file fails in the same way.
	line := 1 + sort.Search(len(lines)-1, func(i int) bool {
		_, partErr := parseDocuments(strings.Join(lines[:i+1], "\n") + "\n")
		return partErr != nil && partErr.Error() == err.Error()
	})
	problem := errorPrefix.ReplaceAllString(err.Error(), "")
	if m := unknownAnchor.FindStringSubmatch(problem); m != nil {
		f.errorf(line, "there is no anchor &%s above the alias *%[1]s", m[1])
		return
	}
	f.errorf(line, "not valid YAML (%s); check the indentation, and that quotes and brackets are closed", problem)
}

func slipIn(line string) string {
	for _, s := range slips {
		if s.pattern.MatchString(line) {
			return s.message
		}
	}
	return ""
}
