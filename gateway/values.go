package gateway

import "context"

// Read returns the values of a mapped point ("oven.ai") or channel ("oven.ai.1")
// in its engineering unit, with NaN for a broken sensor. It shares the cache and
// the lines with the masters. A rule's type, scale, invert and substitute numbers
// are for those, and play no part; on_fail: hold does.
//
// Errors can be told apart with [errors.Is]: mapping.ErrUnmapped for the name;
// serialbus.ErrNoReply, ErrPortDown, ErrBusy, ErrRefused, or the device's own
// serialbus.Exception; or ctx's error. A transaction on the wire is seen to its
// end, even if ctx is done.
func (g *Gateway) Read(ctx context.Context, name string) ([]float64, error) {
	return g.plant.Read(ctx, name)
}

// Write writes a value in its engineering unit to each mapped channel of a point,
// or to one channel. Nil means that the device has acknowledged it. It obeys every
// read_only, but not server.allow_write, which is about masters.
//
// Its errors are those of [Gateway.Read], and mapping.ErrReadOnly, ErrRange,
// ErrState, or ErrPartial for too few or too many values. After serialbus.ErrNoReply
// or ErrPortDown the write may have been carried out.
func (g *Gateway) Write(ctx context.Context, name string, values ...float64) error {
	return g.plant.Write(ctx, name, values)
}
