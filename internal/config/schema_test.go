package config

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"
)

// A schema is as much of a JSON Schema as is compared with the loader.
type schema struct {
	Properties       map[string]schema
	Defs             map[string]schema `json:"$defs"`
	AnyOf            []schema
	Enum             []json.RawMessage
	Minimum, Maximum *int
}

// places gives, for each object of the schemas, a config or a profile with a
// gap for one key of that object.
var places = map[string]map[string]string{
	"config": {
		"":          "{ %s }",
		"server":    "server: { %s }",
		"listener":  "server: { listen: { port: COM3, %s } }",
		"tls":       "server: { tls: { %s } }",
		"http":      "http: { %s }",
		"bus":       "buses: { a: { %s } }",
		"device":    "devices: { d: { %s } }",
		"keepalive": "devices: { d: { points: { p: { at: holding.0, type: int16 } }, keepalive: { %s } } }",
		"rule":      "map: [{ %s }]",
		"point":     "devices: { d: { points: { p: { %s, <<: { at: input.0, type: int16 } } } } }",
		"pointCase": "devices: { d: { points: { p: { at: input.0, type: int16, cases: [{ if: { protocol: rtu }, %s }] } } } }",
		"read":      "devices: { d: { protocol: adam, points: { p: { read: { %s } } } } }",
		"write":     "devices: { d: { protocol: adam, points: { p: { write: { %s } } } } }",
	},
	"profile": {
		"":           "{ %s }",
		"option":     "options: { o: { %s } }",
		"optionCase": "options: { o: { cases: [{ %s }] } }",
		"identify":   "identify: { %s }",
	},
}

// The loader's own messages say what it takes: they list keys, choices and ranges.
func TestSchemaEqualsTheLoader(t *testing.T) {
	schemas := map[string]schema{}
	for kind := range places {
		var s schema
		if err := json.Unmarshal([]byte(read(t, root+"schema/"+kind+".schema.json")), &s); err != nil {
			t.Fatal(err)
		}
		s.Defs[""], schemas[kind] = s, s
	}
	t.Chdir(t.TempDir())

	for kind, s := range schemas {
		for name, object := range s.Defs {
			if object.Properties == nil {
				continue
			}
			// said returns what the loader's messages say after a phrase.
			said := func(entry, phrase string) string {
				source := fmt.Sprintf(places[kind][name], entry)
				if kind == "profile" {
					if err := os.WriteFile("p.yaml", []byte(source), 0o600); err != nil {
						t.Fatal(err)
					}
					source = "devices: { d: { profile: p.yaml } }"
				}
				_, err := Parse("c.yaml", []byte(source))
				if m := regexp.MustCompile(`"zzzzzzzz".*` + phrase + ` (.*)`).FindStringSubmatch(fmt.Sprint(err)); m != nil {
					return m[1]
				}
				return ""
			}
			compare := func(what, loader string, items []string) {
				if got := strings.Split(loader, ", "); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(items))) {
					t.Errorf("%s %s: the loader has the %s %q, the schema %q", kind, name, what, got, items)
				}
			}
			compare("keys", said("zzzzzzzz: 1", "the keys are"), slices.Collect(maps.Keys(object.Properties)))
			for key, p := range object.Properties {
				if p.Maximum != nil {
					compare("range of "+key, said(key+": zzzzzzzz", "whole number from"), []string{fmt.Sprintf("%d to %d", *p.Minimum, *p.Maximum)})
				}
				if choices := said(key+": zzzzzzzz", "the choices are"); choices != "" {
					compare("choices of "+key, choices, p.choices())
				}
			}
		}
	}
}

func (s schema) choices() (choices []string) {
	for _, raw := range s.Enum {
		choices = append(choices, strings.Trim(string(raw), `"`))
	}
	if len(s.AnyOf) > 0 {
		return s.AnyOf[0].choices()
	}
	return choices
}

func TestSchemaAcceptsWhatWeShipAndRefusesMistakes(t *testing.T) {
	validate := func(kind, file string) error {
		compiled, err := jsonschema.NewCompiler().Compile(root + "schema/" + kind + ".schema.json")
		if err != nil {
			t.Fatal(err)
		}
		var document any
		if err := yaml.Unmarshal([]byte(read(t, file)), &document); err != nil {
			t.Fatal(err)
		}
		return compiled.Validate(withTextKeys(document))
	}
	for kind, files := range map[string][]string{
		"config":  glob(t, "config.example.yaml", "examples/*.yaml", "cmd/busloom/internal/demo/demo.yaml"),
		"profile": glob(t, "mapping/profiles/*.yaml", "examples/profiles/*.yaml"),
	} {
		for _, file := range files {
			if err := validate(kind, file); err != nil {
				t.Errorf("%s: %v", file, err)
			}
		}
	}
	for _, bad := range []string{"unknown-key", "duration-without-unit", "future-version", "fraction-for-a-whole-number"} {
		if validate("config", "testdata/bad/"+bad+".yaml") == nil {
			t.Errorf("the schema accepts %s", bad)
		}
	}
}

// withTextKeys makes YAML into JSON as an editor does.
func withTextKeys(value any) any {
	switch v := value.(type) {
	case map[any]any:
		object := map[string]any{}
		for key, item := range v {
			object[fmt.Sprint(key)] = item
		}
		return withTextKeys(object)
	case map[string]any:
		for key, item := range v {
			v[key] = withTextKeys(item)
		}
	}
	return value
}
