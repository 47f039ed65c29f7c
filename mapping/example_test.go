package mapping_test

import (
	"fmt"

	"github.com/busloom/busloom/mapping"
)

// A thermometer keeps tenths of a degree in input register 64, and the client
// wants a float32 at holding.0.
func Example() {
	thermometer := mapping.Device{Name: "oven", Address: 1, Modbus: true, Points: []mapping.Point{{
		Name: "temperature", At: mapping.Address{Table: mapping.Input, Index: 64}, Type: mapping.Int16,
		Channels: []mapping.Channel{{Scale: 0.1, Unit: "°C"}},
	}}}
	at := mapping.Address{Table: mapping.Holding}
	m, problems := mapping.New([]mapping.Device{thermometer}, []mapping.Rule{{Unit: 1, At: at, From: "oven.temperature"}})
	if m == nil {
		fmt.Println(problems)
		return
	}

	var read mapping.Read
	if err := m.PlanRead(&read, 1, at, 2); err != nil {
		fmt.Println(err)
		return
	}
	fetch := &read.Fetches[0]
	fmt.Printf("ask the device: % X\n", fetch.Ask.Request())
	fetch.Reply = fetch.Ask.Parse([]byte{0x04, 0x02, 0x00, 0xD9})

	data, _ := read.Append(nil)
	fmt.Printf("tell the client: % X, which is %s\n", data, mapping.Float32.Format(data, mapping.ABCD))
	// Output:
	// ask the device: 04 00 40 00 01
	// tell the client: 41 AD 99 9A, which is 21.7
}
