package config

import (
	"fmt"
	"hash/fnv"

	"github.com/busloom/busloom/internal/status"
)

// Digest names the register map. A gateway gives it as the model name of its
// device identification, so that a client can tell whether a config file is the
// one in force before it trusts the file's addresses.
func (c *Config) Digest() string {
	hash := fnv.New64a()
	for v := range c.Map.Values() {
		t := status.TagOf(v)                                             // of which only what a client depends on counts
		_, _ = fmt.Fprintf(hash, "{%v %v %v %v %v %v %v %v %v %v %v}\n", // a hash takes every write
			t.UnitID, t.Table, t.Address, t.Reference, t.Type, t.Order, t.Scale, t.Offset, t.Unit, t.Access, t.Source)
	}
	return fmt.Sprintf("map %016x", hash.Sum64())
}
