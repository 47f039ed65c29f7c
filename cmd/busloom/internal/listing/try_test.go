package listing

import (
	"strings"
	"testing"

	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/config/yamlfile"
)

func TestTry(t *testing.T) {
	for _, c := range []struct {
		profile, reply, address string
		settings                []profile.Setting
		want                    string // with single spaces; ends in the error, if any
	}{
		{"mt-sics", "S S     100.00 g\r\n", "", nil, "weight 100 g\nstable 1\n"},
		{"mt-sics", "S S     100.00 g", "", nil, `Assumed: the reply ends with "\r\n"`},
		{"mt-sics", "S D 2.5 kg\r\n", "", nil, `weight "S D {value} g\r\n" stops fitting at character 9: expected "g\r\n", found "kg\r\n"`},
		{"mt-sics", "S D 2.5 kg\r\n", "", []profile.Setting{{Option: "unit", Choice: "KG"}}, "weight 2.5 kg\nstable 0\n"},
		{"mt-sics", "S +\r\n", "", nil, "weight no reading (a fault)"},
		{"mt-sics", "S I\r\n", "", nil, "weight a refusal: exception 04"},
		{"mt-sics", "Z A\r\n", "", nil, "zero acknowledges a write"},
		{"d1000", "*ARD+00072.10B4\r", "", nil, "Assumed: --address A\n\nPOINT RESULT\nai 72.1\n"},
		{"d1000", "*1RD+00072.10A5\r", "", nil, "ai the check is \"A5\", and by sum-hex it should be \"A4\"\nthe reply fits no point"},
		{"d1000", "*1RD+00072.10A4\r", "2", nil, `stops fitting at character 2: expected "2"`},
		{"adam-4021", "!0A03.000\r", "", nil, "Assumed: --address 10\n\nPOINT RESULT\nao 3 mA"},
		{"i-7060", ">0903", "", nil, "di 1, 1, 0, 0\ndo 1, 0, 0, 1\n"},
		{"sdm120", "01", "", nil, "sdm120 speaks only rtu"},
	} {
		p, err := profile.Find(&yamlfile.Report{}, "", c.profile)
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if err := Try(&out, p, Sample{[]byte(c.reply), c.address, c.settings}); err != nil {
			out.WriteString(err.Error())
		}
		var lines []string
		for line := range strings.SplitSeq(out.String(), "\n") {
			lines = append(lines, strings.Join(strings.Fields(line), " "))
		}
		if !strings.Contains(strings.Join(lines, "\n"), c.want) {
			t.Errorf("%s with %q gives\n%s\nwant %s", c.profile, c.reply, &out, c.want)
		}
	}
}
