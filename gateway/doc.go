// Package gateway runs Busloom inside a Go program: a Modbus slave with one
// register map in front of serial modules that speak Modbus RTU, Modbus ASCII,
// ZLG Custom-ASCII, ADAM ASCII or any other text.
//
// A gateway is described by the same YAML as the busloom command reads, from a
// file with [LoadConfig] or from memory with [ParseConfig]:
//
//	config, err := gateway.LoadConfig("plant.yaml")
//	if err != nil {
//		return err // every mistake, with file, line and cure
//	}
//	g, err := gateway.Start(config, gateway.Options{Logger: slog.Default()})
//	if err != nil {
//		return err
//	}
//	defer g.Close()
//
// From then on it serves clients, polls, and keeps its ports open by itself. A
// port that is missing is no error: its devices get exception 0A until it is
// there. [Gateway.Reload] takes a new config without dropping clients, and
// [Options.Simulate] puts simulated modules in place of the real ones.
// [Gateway.Read] and [Gateway.Write] reach a point by its name.
//
// A client gets the right value or an exception, never a wrong value, and a
// write is acknowledged only after the device has acknowledged it. The limits of
// these guarantees are in docs/reliability.md.
//
// The map itself is package mapping, and the lines are package serialbus. Both
// can be used without a gateway.
package gateway
