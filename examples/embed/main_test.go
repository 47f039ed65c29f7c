package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/busloom/busloom/gateway"
)

func TestReadsAndWrites(t *testing.T) {
	config, err := gateway.ParseConfig("plant.yaml", []byte(plant))
	if err != nil {
		t.Fatal(err)
	}
	if warnings := config.Warnings(); len(warnings) > 0 {
		t.Error(warnings)
	}
	g, err := gateway.Start(config, gateway.Options{Simulate: true})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()

	var out strings.Builder
	if err := control(t.Context(), g, &out); err != nil || !strings.HasPrefix(out.String(), "the level is ") {
		t.Fatalf("got %q, %v", &out, err)
	}
	if relays, err := g.Read(t.Context(), "relays.do"); fmt.Sprint(relays) != "[0 0 0 1 0 0 0 0]" {
		t.Errorf("the relays are %v, %v", relays, err)
	}
}
