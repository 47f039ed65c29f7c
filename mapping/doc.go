// Package mapping is Busloom's virtual register map: it turns a client's reads
// and writes into requests for devices, and their replies into the client's
// values. It does no I/O and reads no clock.
//
// A [Device] has points. Each [Point] is a row of like channels, and says where a
// value is and how the device encodes it. A [Rule] places channels at an [Address] of
// the map and says how the client wants them encoded. [New] checks devices and
// rules and returns a [Map], which never changes and may be used concurrently.
//
// To serve a read, [Map.PlanRead] lists each [Fetch] that it needs. The caller
// gets a [Reply] for each, from a cache or by sending its [Query], and
// [Read.Append] produces the client's bytes. A multi-register value always comes
// from one reply, and a Read that is reused allocates nothing.
//
// To serve a write, [Map.PlanWrite] validates all of it and returns each [Write] for
// the caller to send in order. One that changes part of a device's word names a
// Query to be read first. [Map.PlanMaskWrite] does the same for function 22.
//
// Values pass through engineering units:
//
//	engineering value = device value × Channel.Scale + Channel.Offset
//	client value      = engineering value × Rule.Scale + Rule.Offset
//
// Numbers round to nearest, and neither wrap nor saturate: a reading that does
// not fit is served as the rule's fault value, and a write is refused.
//
// [Profiles] holds the points of the built-in modules, as YAML.
package mapping
