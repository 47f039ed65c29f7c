package serialbus

import "github.com/busloom/busloom/internal/wire/modbus"

// mbap frames are those of Modbus TCP and UDP. Their transaction id tells a
// late reply from the awaited one. The port delivers them whole.
type mbap struct{}

func (mbap) encode(j *job) []byte {
	return modbus.ADU{Transaction: j.transaction, Unit: j.Device.Address, PDU: j.Data}.Append(nil)
}

func (mbap) judge(j *job, in []byte, _ bool) verdict {
	adu, n, _ := modbus.SplitADU(in)
	switch {
	case n == 0:
		return verdict{kind: Noise, n: len(in)}
	case adu.Transaction != j.transaction:
		return verdict{kind: Foreign, n: n}
	}
	return modbusVerdict(j, n, adu.Unit, adu.PDU)
}
