package released

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/busloom/busloom/gateway"
)

type surveyedPoint struct {
	Cases []struct{ If map[string]any }
}

func (p surveyedPoint) dependsOnOptions() bool {
	for _, c := range p.Cases {
		for key := range c.If {
			if key != "protocol" && key != "channel" {
				return true
			}
		}
	}
	return false
}

// surveyOf returns a config with a device for each protocol and each set of
// options that a built-in profile takes. Points that depend on no option are
// mapped once for each protocol. It is only used in recording.
func surveyOf(t *testing.T, file string) string {
	var profile struct {
		Protocols []string
		Points    map[string]surveyedPoint
		Options   map[string]struct {
			Choices []string
			Aliases map[string]string
		}
	}
	must(t, yaml.Unmarshal([]byte(read(t, file)), &profile))
	settings := []string{""}
	for _, name := range slices.Sorted(maps.Keys(profile.Options)) {
		option := profile.Options[name]
		for _, others := range slices.Clone(settings) {
			for _, choice := range slices.Concat(option.Choices, slices.Sorted(maps.Keys(option.Aliases))) {
				settings = append(settings, strings.TrimPrefix(fmt.Sprintf("%s, %s: %q", others, name, choice), ", "))
			}
		}
	}

	const layout = "buses:\n  line: { port: /dev/ttyUSB0, baud: 115200 }\ndevices:\n%smap:\n%s"
	var devices, rules string
	address := 1
	for _, protocol := range profile.Protocols {
		mapped := map[string]bool{}
		for _, options := range settings {
			device := fmt.Sprintf("  d%d: { bus: line, address: %[1]d, protocol: %s, profile: %s, options: { %s } }\n", address, protocol, stem(file), options)
			before := rules
			for i, point := range slices.Sorted(maps.Keys(profile.Points)) {
				if mapped[point] && !profile.Points[point].dependsOnOptions() {
					continue
				}
				for _, table := range []string{"coil", "holding"} {
					rule := fmt.Sprintf("  - { unit: %d, at: %s.%d, from: d%[1]d.%[4]s }\n", address, table, 100*i, point)
					if _, err := gateway.ParseConfig("survey.yaml", fmt.Appendf(nil, layout, device, rule)); err == nil {
						rules, mapped[point] = rules+rule, true
						break
					}
				}
			}
			if rules != before {
				devices += device
				address++
			}
		}
	}
	return fmt.Sprintf(layout, devices, rules)
}
