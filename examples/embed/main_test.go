package main

import (
	"testing"

	"github.com/busloom/busloom/gateway"
)

func TestConfigLoadsWithoutWarnings(t *testing.T) {
	config, err := gateway.ParseConfig("plant.yaml", []byte(plant))
	if err != nil {
		t.Fatal(err)
	}
	if warnings := config.Warnings(); len(warnings) > 0 {
		t.Error(warnings)
	}
}
