// Package serialbus runs request-and-reply transactions on a serial line, in
// Modbus RTU, Modbus ASCII, ZLG Custom-ASCII, ADAM ASCII and any other text,
// mixed at will. [Line.Listen] hears a device that sends unasked.
//
// [Open] starts a [Line]: one goroutine that owns the port, opens it again when
// it fails, and sends one request at a time. Any number of goroutines may call
// [Line.Do]:
//
//	line := serialbus.Open(serialbus.Config{Port: "/dev/ttyUSB0", Baud: 9600}, serialbus.Options{})
//	defer line.Close()
//
//	meter := serialbus.Device{Protocol: serialbus.RTU, Address: 1, Timeout: 300 * time.Millisecond}
//	reply, err := line.Do(ctx, serialbus.Request{Device: meter, Data: []byte{3, 0, 0, 0, 2}})
//
// Do returns the reply to that request or an error, never another request's
// reply. To that end the line keeps the silence between frames, skips noise and
// foreign frames, and keeps an account of the replies that each device still owes.
// A frame is believed only when it is proven to be none of those. This holds for a
// device that answers in order and within 3 s, or twice its timeout if that is longer.
//
// [Line.Start] does the same without waiting.
//
// Writes go first, then reads, then polls; clients take turns and nothing
// starves. A device that has fallen silent is offline: its requests fail at once,
// apart from an occasional one that serves as a probe. Requests that it merely
// ignores do not make it so.
// [Line.Health] and [Line.Status] tell how devices and line are doing.
//
// The port may also be a serial server or a Modbus TCP or UDP device; see
// [Config]. To put anything else behind a line, set [Options.Open].
package serialbus
