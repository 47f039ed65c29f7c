package gateway

import (
	"testing"
)

// The requests hold IEEE 754 singles, and the device gets the same number.
func TestWholeFloat32IsWrittenExactly(t *testing.T) {
	for _, c := range []struct{ point, float, want string }{
		{"type: int32", "4E800000", "0002 04 40000000"},           // 2^30
		{"type: int32", "CF000000", "0002 04 80000000"},           // -2^31
		{"type: uint32", "4F7FFFFF", "0002 04 FFFFFF00"},          // 2^32 - 2^8
		{"type: int32, scale: 2", "4E800000", "0002 04 20000000"}, // 2^30
		{"type: int64", "5E800000", "0004 08 4000000000000000"},   // 2^62
		{"type: float64", "4E800000", "0004 08 41D0000000000000"}, // 2^30
		{"type: float64", "40A33333", "0004 08 4014666666666666"}, // 5.1 stays 5.1
	} {
		withRig(t, meter("points: { p: { at: holding.0, "+c.point+" } }", "at: holding.0, from: m.p, type: float32"), func(r *rig) {
			r.play(rtu("01 10 0000"+c.want), rtu("01 10 0000"+c.want[:4]))
			r.connect().expect("01 10 0000 0002 04"+c.float, "10 00 00 00 02")
		})
	}
	withRig(t, meter("points: { p: { at: holding.0, type: int32 } }", "at: holding.0, from: m.p, type: float32"), func(r *rig) {
		r.connect().expect("01 10 0000 0002 04 4F000000", "90 03") // 2^31
		r.wantRequests()
	})
}
