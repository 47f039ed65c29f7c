package server

import (
	"slices"
	"testing"
	"time"

	"github.com/busloom/busloom/internal/testbed"
	"github.com/busloom/busloom/internal/wire/modbus"
)

func TestFramesAreTheLatestAndEachOnce(t *testing.T) {
	c, good := cachedConn(t, 1)
	c.server.enrol(c.client)
	const total, refused = 1000, 900
	for i := range total {
		request := good
		if i == refused {
			request = modbus.ADU{Unit: 1, PDU: testbed.Bytes("03 1234 0001")}
		}
		request.Transaction = uint16(i)
		c.take(request, time.Now(), nil)
	}
	c.server.clients.remove(c.client)

	var requests []int
	for i, f := range c.server.Frames() {
		if !f.Response {
			requests = append(requests, int(f.Transaction))
		} else if i > 0 && (f.Request == nil || f.Request[0] != f.PDU[0]&^modbus.ExceptionFlag) {
			t.Errorf("response %d is paired with % X", f.Transaction, f.Request)
		}
	}
	if len(requests) > 320 || !slices.IsSorted(requests) || len(slices.Compact(slices.Clone(requests))) < len(requests) ||
		!slices.Contains(requests, refused-50) || !slices.Contains(requests, total-1) {
		t.Errorf("the requests %v are kept", requests)
	}
}
