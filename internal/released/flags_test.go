package released

import (
	"cmp"
	"regexp"
	"strings"
	"testing"
)

// flagHelp matches a flag's letter, name, type and default.
var flagHelp = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)(?: (\S+))?  .*?(?:\(default ([^ ]+)\))?$`)

func TestCommandsAndFlags(t *testing.T) {
	f := facts{}
	f.addFlags(t)
	for _, command := range completions(t) {
		f["busloom "+command] = exists
		f.addFlags(t, command)
	}
	f.keep(t, "flags")
}

func (f facts) addFlags(t *testing.T, command ...string) {
	prefix := strings.Join(append([]string{"busloom"}, command...), " ") + " "
	for _, match := range flagHelp.FindAllStringSubmatch(busloom(t, append(command, "--help")...), -1) {
		letter, name, kind, value := match[1], match[2], match[3], strings.Trim(match[4], `"[]`)
		if kind == "" {
			f[prefix+name] = "a switch, by default " + cmp.Or(value, "false")
		} else {
			f[prefix+name] = "takes a value, by default " + cmp.Or(value, "none")
		}
		if letter != "" {
			f[prefix+letter] = name
		}
		if kind == "word" {
			for _, choice := range completions(t, append(command, name)...) {
				f[prefix+name+" "+choice] = exists
			}
		}
	}
}

// completions returns the words that a shell is offered after some others.
func completions(t *testing.T, after ...string) (words []string) {
	for line := range strings.Lines(busloom(t, append(append([]string{"__complete"}, after...), "")...)) {
		if !strings.HasPrefix(line, ":") {
			words = append(words, strings.Fields(line)[0])
		}
	}
	return words
}
