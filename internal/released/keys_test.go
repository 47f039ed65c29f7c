package released

import (
	"encoding/json"
	"fmt"
	"testing"
)

// A schema is the part of a JSON Schema that names keys and keywords.
type schema struct {
	Properties map[string]schema
	Defs       map[string]schema `json:"$defs"`
	AnyOf      []schema
	Items      *schema
	Enum       []any
	Default    any
}

// A test in internal/config holds the schemas equal to the loader.
func TestKeysOfConfigsAndProfiles(t *testing.T) {
	f := facts{}
	for _, kind := range []string{"config", "profile"} {
		var s schema
		must(t, json.Unmarshal([]byte(read(t, "../../schema/"+kind+".schema.json")), &s))
		f.addKeys(kind, s)
	}
	delete(f, "config bus.timeout default") // how long to wait is the gateway's to improve
	f.keep(t, "keys")
}

func (f facts) addKeys(path string, s schema) {
	for name, section := range s.Defs {
		f.addKeys(path+" "+name, section)
	}
	for key, value := range s.Properties {
		f[path+"."+key] = exists
		f.addKeys(path+"."+key, value)
	}
	for _, form := range s.AnyOf {
		f.addKeys(path, form)
	}
	if s.Items != nil {
		f.addKeys(path, *s.Items)
	}
	for _, word := range s.Enum {
		f[fmt.Sprint(path, ": ", word)] = exists
	}
	if s.Default != nil {
		f[path+" default"] = fmt.Sprint(s.Default)
	}
}
